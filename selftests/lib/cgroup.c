// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/cgroup.h"
#include "lib/kernel.h"
#include "lib/util.h"

#define ROOT	"/sys/fs/cgroup"
#define TESTS	ROOT "/pagelab-tests"

char *cgroup_path(const char *name, const char *file)
{
	return text_of(TESTS "/%s/%s", name, file);
}

void cgroups_reset(void)
{
	if (access(TESTS, F_OK))
		return;
	cgroup_enter(NULL);
	must(!try_write_text(TESTS "/cgroup.kill", "1"));
	must(eventually(!cgroup_field(".", "cgroup.events", "populated")));
	shell("find " TESTS " -depth -type d -delete");
}

void cgroup_create(const char *name)
{
	need("MEMCG");
	must(!try_write_text(ROOT "/cgroup.subtree_control", "+memory"));
	must((!mkdir(TESTS, 0755) || errno == EEXIST) && !mkdir(cgroup_path(name, ""), 0755));
	must(!try_write_text(TESTS "/cgroup.subtree_control", "+memory"));
	must(!try_write_text(cgroup_path(name, "../cgroup.subtree_control"), "+memory"));
}

void cgroup_remove(const char *name)
{
	char *path = cgroup_path(name, "");

	must(eventually(!rmdir(path)));
	free(path);
}

void cgroup_enter(const char *name)
{
	must(!try_write_text(name ? cgroup_path(name, "cgroup.procs") : ROOT "/cgroup.procs", "0"));
}

void cgroup_set(const char *name, const char *file, long pages)
{
	must(!try_write_text(cgroup_path(name, file), text_of("%ld", pages * PAGE)));
}

long cgroup_pages(const char *name)
{
	return atol(read_text(cgroup_path(name, "memory.current"))) / PAGE;
}

long cgroup_field(const char *name, const char *file, const char *line)
{
	return field(read_text(cgroup_path(name, file)), line);
}
