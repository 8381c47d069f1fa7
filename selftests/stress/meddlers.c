// SPDX-License-Identifier: GPL-2.0
/* What root does meanwhile: change the pool, make and remove others, read debugfs, and more. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/cgroup.h"
#include "lib/disk.h"
#include "stress/stress.h"

/* One of the pieces of @list, without whatever follows a tab in it. */
static char *choose_from(const char *list, const char *separator, uint64_t *random)
{
	long n = random_below(random, count_matches(list, separator));

	while (n--)
		list = strstr(list, separator) + 1;
	return strndup(list, strcspn(list, "\t\n "));
}

/* A change may be refused for a reason that comes and goes, or for being too tight. */
static void set(struct pool *pool, unsigned int region, const char *name, char *value,
		uint64_t *random)
{
	char *text;
	int err;

	if (region || random_below(random, 2)) {
		text = text_of("%s=%s", name, value);
		err = try_set(pool, region, text);
	} else {
		text = text_of(DEBUGFS "/%s/settings/%s", pool->name, name);
		err = try_write_text(text, value);
	}
	if (err && err != -EBUSY && err != -ENOSPC && !(region && (err == -ENOENT || err == -ERANGE)))
		die("%s=%s was refused with error %d", name, value, err);
	free(text);
	free(value);
}

static void change_one(struct pool *pool, const char *policies, uint64_t *random)
{
	const struct { const char *name, *values; } choices[] = {
		{ "frames", "4 5 8 16 24 32 64 128 256 1024 " },
		{ "frames", "48 96 192 " },
		{ "allocation", "pff global equal proportional priority working-set miss-ratio " },
		{ "sampling", "hardware hardware software " },
		{ "preset", "none none solaris windows vms " },
		{ "prefetch", "streams streams sequential none " },
		{ "cluster", "auto 1 8 256 " },
		{ "io_depth", "1 4 16 256 " },
		{ "poll", "0 500 10000 " },
		{ "window", "auto 50 200 " },
		{ "lotsfree", "auto 0 1000 " },
		{ "handspread", "auto 0 1 1000 " },
		{ "sample_rate", "0 16 256 " },
		{ "share_limit", "0 1 8 " },
		{ "clean_idle", "0 1 " },
		{ "priority_paging", "0 1 " },
		{ "lend", "0 1 1 " },
		{ "trim", "auto 0 1 " },
		{ "load_control", "0 0 1 " },
		{ "quantum", "auto 20 " },
		{ "swap_after", "1 30000 " },
	};
	long n = random_below(random, COUNT(choices) * 5 / 4);

	if (n < COUNT(choices))
		set(pool, 0, choices[n].name, choose_from(choices[n].values, " ", random), random);
	else
		set(pool, 0, "policy", choose_from(policies, "\n", random), random);
}

static void limit_a_region(struct pool *pool, uint64_t *random)
{
	static const char *const limits[] = { "min", "max", "priority" };
	char *table = pool_report(pool, "regions"), *row = table;
	long n = random_below(random, count_matches(table, "\n") - 1);
	const char *limit = limits[random_below(random, COUNT(limits))];

	do {
		row = strchr(row, '\n') + 1;
	} while (n--);
	set(pool, atol(row), limit,
	    choose_from(strcmp(limit, "priority") ? "auto auto 4 8 32 " : "1 100 10000 ", " ", random),
	    random);
	free(table);
}

static void use_another_pool(void)
{
	struct pool *pool = pool_create(8, "");
	struct region *region = region_map(pool, 16);

	fill(region, 0, 16, 1);
	must(!close(pool->fd) && !wrong_pages(region, 0, 16, 1));
	region_close(region);
	free(pool);
}

void change_settings(struct pool *pool, uint64_t seed)
{
	const char *policies = pool_report(&(struct pool){ pool->fd }, "policies");

	for (;;) {
		long n = random_below(&seed, 20);

		if (!n)
			use_another_pool();
		else if (n < 4)
			limit_a_region(pool, &seed);
		else
			change_one(pool, policies, &seed);

		/* Nobody else changes the limit.  The copy of a pinned page can pass it for a moment. */
		must(eventually(pool_frames_held(pool) <= pool_stat(pool, "frames")));
		/* Now and then, long enough for a policy to get round to cleaning. */
		sleep_ms(random_below(&seed, random_below(&seed, 20) ? 40 : 1000));
	}
}

/* Pools come and go, so any of their files may. */
static void read_file(const char *path)
{
	int fd = open(path, O_RDONLY);
	char text[256];
	long length;

	must(fd >= 0 || errno == ENOENT);
	if (fd < 0)
		return;
	while ((length = read(fd, text, sizeof(text))) > 0)
		;
	must((!length || errno == EIO) && !close(fd));
}

void read_reports(void)
{
	glob_t found;
	size_t i;

	for (;;) {
		must(!glob(DEBUGFS "/*/{stat,regions,latency,settings/policy}", GLOB_BRACE, NULL, &found));
		for (i = 0; i < found.gl_pathc; i++)
			read_file(found.gl_pathv[i]);
		globfree(&found);
		sleep_ms(100);
	}
}

/* A cgroup goes with its tenant, at any moment. */
static void set_high(const char *cgroup, const char *bytes)
{
	char *path = cgroup_path(cgroup, "memory.high");
	int err = try_write_text(path, bytes);

	must(!err || err == -ENOENT || err == -ENODEV);
	free(path);
}

void disturb_machine(int directory, uint64_t seed)
{
	const char *const limits[] = { text_of("%ld", 512 * PAGE), text_of("%ld", 256 * PAGE) };
	int i;

	for (;;) {
		/* First, for a predecessor that was killed half-way. */
		disk_thaw(directory);
		for (i = 0; i < TENANTS; i++)
			set_high(tenant_cgroups[i], "max");
		sleep_ms(random_below(&seed, 3000));

		if (random_below(&seed, 2))
			disk_freeze(directory);
		if (random_below(&seed, 2))
			set_high(tenant_cgroups[random_below(&seed, TENANTS)],
				 limits[random_below(&seed, COUNT(limits))]);
		sleep_ms(random_below(&seed, 200));
	}
}
