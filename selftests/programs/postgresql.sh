#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# PostgreSQL refuses to run as root, and forks for each client. Its buffers are shared memory,
# which is neither in the pool nor counted as outside it.
# shellcheck disable=SC2317 # the functions are called through run

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

servers=(/usr/lib/postgresql/*/bin/postgres /usr/bin/postgres)
[[ -x ${servers[0]} ]] || servers=("${servers[-1]}")
bin=${servers[0]%/*}
home=$(mktemp -d)
export PGHOST=$home PGUSER=nobody PGDATABASE=postgres LC_ALL=C

cleanup()
{
	rm -rf "$home"
}

# serve [WRAPPER]...: on a fresh copy of the database, until it is told to stop.
serve()
{
	rm -rf "$home/data"
	cp -a "$home/template" "$home/data"
	"$@" "$bin/postgres" -D "$home/data" -k "$home" -c listen_addresses= -c fsync=off \
		-c shared_buffers=32MB -c jit=off -c autovacuum=off
}

# with_server CLIENT [WRAPPER]...
with_server()
{
	local server result=0

	serve "${@:2}" &
	server=$!
	eventually "$bin/pg_isready" -q && "$1" || result=$?
	as_nobody "$bin/pg_ctl" stop --silent --timeout=300 -D "$home/data" || result=$?
	wait "$server" && return "$result"
}

fill_tables()
{
	"$bin/pgbench" --initialize --init-steps=dtGp --quiet
}

transfer()
{
	"$bin/pgbench" --no-vacuum --client=4 --transactions=4 --random-seed=1 \
		--file=selftests/programs/src/transfer.sql >&2 &&
		"$bin/psql" -XAt -c 'SELECT count(*), sum(aid), sum(delta) FROM pgbench_history' \
			-c 'SELECT sum(aid::bigint * abalance) FROM pgbench_accounts'
}

# benchmark [WRAPPER... --]
benchmark()
{
	if (($#)); then
		with_server transfer "${@:1:$#-1}" --user nobody --
	else
		with_server transfer as_nobody
	fi
}

make_template()
{
	chown nobody "$home" &&
		as_nobody "$bin/initdb" --no-sync --auth=trust --username=nobody "$home/template" &&
		with_server fill_tables as_nobody && rm -r "$home/template" && mv "$home"/{data,template}
}

begin "PostgreSQL under pgbench $in_half"
if need_program "$bin/postgres"; then
	run make_template
	expect_status 0
	expect_same_in_half benchmark
fi

finish
