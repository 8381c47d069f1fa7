// SPDX-License-Identifier: GPL-2.0
/* The kernel memory that a pool needs for each frame and for each evicted page. */
#include <fcntl.h>
#include <glob.h>
#include <string.h>

#include "bench/arena.h"
#include "lib/message.h"

#define FRAMES		MIB_IN_PAGES(64)
/* Long enough for what was freed under RCU to reach the allocator. */
#define GRACE_MICROSECONDS	300000

/* Without this, slabs that hold only freed objects would count. */
static void shrink_slabs(void)
{
	glob_t files;

	if (glob("/sys/kernel/slab/*/shrink", GLOB_NOSORT, NULL, &files))
		return;
	for (size_t i = 0; i < files.gl_pathc; i++) {
		int fd = open(files.gl_pathv[i], O_WRONLY | O_CLOEXEC);

		if (fd < 0 || write(fd, "1", 1) != 1)
			die("cannot write to %s: %m", files.gl_pathv[i]);
		close(fd);
	}
	globfree(&files);
}

static double kernel_bytes(void)
{
	double total = 0, kib;
	char line[128], name[64];
	FILE *meminfo;

	usleep(GRACE_MICROSECONDS);
	shrink_slabs();
	meminfo = fopen("/proc/meminfo", "re");
	if (!meminfo)
		die("cannot read /proc/meminfo: %m");
	while (fgets(line, sizeof(line), meminfo))
		if (sscanf(line, "%63s %lf", name, &kib) == 2 &&
		    (!strcmp(name, "Slab:") || !strcmp(name, "VmallocUsed:")))
			total += kib * 1024;
	fclose(meminfo);
	return total;
}

/* Of a full pool, whose store is just large enough. */
static double pool_bytes(const struct bench *bench, u64 frames, u64 evicted)
{
	double before = kernel_bytes(), bytes;
	struct live_pool pool;
	char *base;

	bench_pool_open(bench, &pool, frames, frames + evicted);
	base = map_region(&pool, frames + evicted);
	fill(base, frames + evicted);
	bytes = kernel_bytes() - before;
	unmap_pages(base, frames + evicted);
	bench_pool_close(bench, &pool, true);
	return bytes;
}

static struct row *bytes_row(struct bench *bench, const char *what, double target)
{
	char name[2 * PAGELAB_NAME_SIZE];
	struct row *row;

	snprintf(name, sizeof(name), "%s/%s", what, bench->pool.policy);
	row = row_new(&bench->results, name, "bytes", target);
	row->frames = bench_size(bench, FRAMES);
	row_add_series(row, "pagelab", ROLE_SUBJECT);
	return row;
}

/*
 * Two pools differ only in their evicted pages.  Both have more of those than any
 * policy remembers, so what it spends on that history counts towards the frames.
 */
static void measure(struct bench *bench)
{
	struct row *frame = bytes_row(bench, "frame", 64);
	struct row *evicted = bytes_row(bench, "evicted", 16);
	u64 frames = frame->frames;

	for (unsigned int round = 0; round < bench_repeats(bench, 1); round++) {
		double fewer = pool_bytes(bench, frames, 4 * frames);
		double more = pool_bytes(bench, frames, 8 * frames);

		series_add(frame->series, (2 * fewer - more) / frames);
		series_add(evicted->series, (more - fewer) / (4 * frames));
	}
	row_show(&bench->results, frame);
	row_show(&bench->results, evicted);
}

void bench_bookkeeping(struct bench *bench)
{
	const char *policy = bench->pool.policy;

	bench->pool.policy = "two-handed";
	measure(bench);
	bench->pool.policy = policy;
	if (strcmp(policy, "two-handed"))
		measure(bench);
}
