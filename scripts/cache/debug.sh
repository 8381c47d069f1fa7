# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# The debug kernel: Linux 6.12, built here with its checkers.

debug_config=$root/scripts/debug-kernel.config
debug_unchecked=$root/scripts/debug-kernel.unchecked

debug_options()
{
	grep '^CONFIG_' "$debug_config" | LC_ALL=C sort
}

unchecked_objects()
{
	grep '^[a-z]' "$debug_unchecked" | LC_ALL=C sort | xargs
}

debug_hash()
{
	{ debug_options && unchecked_objects; } | short_hash
}

configure_debug()
{
	local option

	quietly make -C "$1" O="$dir/build" tinyconfig
	debug_options >>build/.config
	quietly make -C build olddefconfig
	for option in $(debug_options); do
		case $option in
		*=n) grep -q "^${option%n}" build/.config || continue ;;
		*) grep -qx "$option" build/.config && continue ;;
		esac
		die "$option in $debug_config had no effect: see what it depends on"
	done
	touch .configured
}

# An interrupted build goes on from where it stopped.
prepare_debug()
{
	local source sanitize

	"$root/scripts/setup" debug
	source=$(KERNEL_SOURCE='' "$root/scripts/kernel" source)
	say "building the debug kernel in $dir, once: about 10 minutes on 2 cores"
	mkdir -p "$dir/build" "$dir/boot"
	cd "$dir" || exit
	[[ -e .configured ]] || configure_debug "$source"
	# make expands this for each object. From the environment, it yields to the kernel's own.
	sanitize="\$(if \$(filter $(unchecked_objects),\$@),n)"
	KASAN_SANITIZE=$sanitize UBSAN_SANITIZE=$sanitize \
		quietly make -s -C build -j"$jobs" bzImage modules
	quietly make -s -C build INSTALL_MOD_PATH="$dir/root" modules_install
	ln -sfn build kdir
	ln -sf build/vmlinux vmlinux
	ln -sf build/arch/x86/boot/bzImage bzImage
}
