#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What scripts/layers.py lets through, and what it catches, in a tree of two layers.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

tree="$scratch/a tree"
module=$tree/module

# write FILE LINE...
write()
{
	mkdir -p "$(dirname "$module/$1")"
	printf '%s\n' "${@:2}" >"$module/$1"
}

plant()
{
	rm -rf "$tree"
	write layers '# A comment' '' 'core/high	calls' 'core/low	is called'
	write core/object.h '#include "core/high/types.h"'
	write core/high/types.h 'struct state { int n; };'
	write core/high/high.h 'static inline int inlined(void) { return 1; }'
	write core/high/high.c '#include "core/low/low.h"' 'int table[2];' \
		'int high(void) { return low(); }'
	write core/low/low.h '#include "core/object.h"' 'int low(void);'
	write core/low/low.c '#include "core/low/low.h"' 'int low(void) { return 0; }'
}

check()
{
	find "$module" -name '*.c' -execdir cc -c -I"$module" {} \;
	run scripts/layers.py "$tree" "$tree"
}

begin "calls may go down, and any file may see a layer's types"
plant
check
expect_status 0
expect_empty "$(<"$stderr")"
write layers core/low core/high
check
expect_error 1 "core/high/high.c: uses low of core/low/low.c"

begin "a call or a variable from above is caught, even with no header"
plant
write core/low/call.c 'int high(void);' 'int call(void) { return high(); }'
write core/low/peek.c 'extern int table[];' 'int peek(void) { return table[1]; }'
check
expect_error 1 "module/core/low/call.c: uses high of core/high/high.c"
expect_stderr_has "module/core/low/peek.c: uses table"

begin "so is an inline function, however its header is named"
for header in '"core/high/high.h"' '<core/high/high.h>' '"../high/high.h"'; do
	plant
	write core/low/inline.c "#include $header" 'int call(void) { return inlined(); }'
	check
	expect_error 1 "module/core/low/inline.c: includes"
done

begin "a shared header cannot bring in a layer"
plant
write core/object.h '#include "core/high/high.h"'
check
expect_error 1 "module/core/object.h: includes core/high/high.h"

begin "a circle within a layer is named"
plant
write core/low/a.c 'int b(void);' 'int a(void) { return b(); }'
write core/low/b.c 'int c(void);' 'int b(void) { return c(); }'
write core/low/c.c 'int a(void);' 'int c(void) { return a(); }'
check
expect_error 1 "circle"
expect_stderr_has "core/low/a.c -> core/low/b.c"

begin "a file outside the layers, or one that was not compiled, is not passed over"
plant
write core/stray.c 'int stray;'
check
expect_error 1 "module/core/stray.c: its folder is not in module/layers"
plant
run scripts/layers.py "$tree" "$tree"
expect_error 1 "high.o"

finish
