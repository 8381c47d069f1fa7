// SPDX-License-Identifier: GPL-2.0
/* Memory with a limit on its frames, paged by pagelab or by Linux. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "bench/arena.h"
#include "bench/blank-disk.h"
#include "bench/spawn.h"
#include "compare/names.h"
#include "compare/allowance.h"
#include "lib/alloc.h"
#include "lib/files.h"
#include "lib/message.h"

/* How far the pages in memory may be from the frames, on average. */
#define TOLERANCE(frames)	(16 + (frames) / 50)

unsigned int row_add_sides(struct row *row, const struct bench *bench)
{
	row_add_series(row, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(row, REAL_LRU, ROLE_RIVAL);
	if (linux_has_mglru())
		row_add_series(row, REAL_MGLRU, ROLE_RIVAL);
	return row->nr_series;
}

void bench_need_memory(u64 frames)
{
	u64 available = available_pages();

	if (available < frames)
		die("this part needs %llu MiB of memory, and %llu are available: run it by itself, or in a larger machine",
		    frames * getpagesize() >> 20, available * getpagesize() >> 20);
}

void bench_pool_open(const struct bench *bench, struct live_pool *pool, u64 frames, u64 slots)
{
	struct pool_options options = bench->pool;

	options.frames = frames;
	/* The disk was blank at the start, so whatever is on it now is the benchmark's. */
	if (slots)
		options.store = (struct store_options){ bench->disk, slots * getpagesize(), true };
	pool_create_temporary(pool, "bench", &options);
}

void bench_pool_close(const struct bench *bench, struct live_pool *pool, bool on_disk)
{
	close(pool->fd);
	if (on_disk)
		disk_wait(bench->disk);
}

static char *map_pages(u64 pages, int flags, int fd)
{
	char *base = mmap(NULL, pages * getpagesize(), PROT_READ | PROT_WRITE, flags, fd, 0);

	if (base == MAP_FAILED)
		die("cannot map %llu pages: %m", pages);
	return base;
}

static char *map_and_close(int fd, u64 pages)
{
	char *base = map_pages(pages, MAP_SHARED, fd);

	close(fd);
	return base;
}

char *map_region(const struct live_pool *pool, u64 pages)
{
	return map_and_close(pool_attach(pool->name, 0, NULL), pages);
}

char *map_private_region(const struct live_pool *pool, u64 pages)
{
	return map_and_close(pool_attach_private(pool->name), pages);
}

char *map_anonymous(u64 pages, int flags)
{
	char *base = map_pages(pages, flags | MAP_ANONYMOUS | MAP_NORESERVE, -1);

	madvise(base, pages * getpagesize(), MADV_NOHUGEPAGE);
	return base;
}

void unmap_pages(char *base, u64 pages)
{
	munmap(base, pages * getpagesize());
}

static void make_page_tables(struct arena *arena)
{
	u64 pages_per_table = getpagesize() / sizeof(long);

	for (u64 next = 0; next < arena->pages + pages_per_table; next += pages_per_table) {
		u64 page = next < arena->pages ? next : arena->pages - 1;

		touch(arena->base, page, true);
		madvise(arena->base + page * getpagesize(), getpagesize(), MADV_DONTNEED);
	}
}

/* As in a pool, only the arena's own pages are to count against the limit. */
static void enter_linux(struct arena *arena)
{
	/* Or khugepaged would copy the benchmark's own memory, at the cgroup's expense. */
	without_huge_pages();
	arena->in_core = xcalloc(arena->pages, 1);
	if (mlockall(MCL_CURRENT))
		die("cannot lock the benchmark in memory: %m");
	arena->base = map_anonymous(arena->pages, MAP_PRIVATE);
	make_page_tables(arena);
	arena->limit = arena->frames + linux_shortfall(0, 0);
	cgroup_set_limit(CGROUP_MAX, arena->limit);
	without_oom_killer();
	cgroup_join();
}

static void enter_pagelab(struct arena *arena)
{
	const char *no_prefetch = "cluster=1";
	struct pool_options change = { .settings = &no_prefetch, .nr_settings = 1 };

	if (!arena->read_ahead)
		pool_change(&arena->pool, 0, &change);
	arena->base = map_region(&arena->pool, arena->pages);
}

u64 arena_major_faults(const struct arena *arena)
{
	struct rusage usage;

	if (arena->side == SIDE_PAGELAB)
		return pool_stat(&arena->pool, "fault_major");
	getrusage(RUSAGE_SELF, &usage);
	return usage.ru_majflt;
}

void arena_discard(const struct arena *arena, u64 page)
{
	char *address = arena->base + page * getpagesize();

	if (arena->side == SIDE_PAGELAB)
		device_discard(arena->pool.fd, address);
	else if (madvise(address, getpagesize(), MADV_DONTNEED))
		die("cannot discard a page: %m");
}

/* Mapped or in the swap cache, as a pool's pages are resident or on the cache list. */
static u64 linux_resident(const struct arena *arena)
{
	u64 resident = 0;

	if (mincore(arena->base, arena->pages * getpagesize(), arena->in_core))
		die("cannot tell which pages are resident: %m");
	for (u64 page = 0; page < arena->pages; page++)
		resident += arena->in_core[page] & 1;
	return resident;
}

void arena_sample(struct arena *arena)
{
	u64 resident, shortfall;

	arena->nr_samples++;
	if (arena->side == SIDE_PAGELAB) {
		arena->resident_total += arena->frames - pool_stat(&arena->pool, "free");
		return;
	}

	resident = linux_resident(arena);
	arena->resident_total += resident;
	arena->missing += arena->limit - resident;
	shortfall = linux_shortfall(arena->missing, arena->nr_samples);
	if (arena->limit != arena->frames + shortfall) {
		arena->limit = arena->frames + shortfall;
		cgroup_set_limit(CGROUP_MAX, arena->limit);
	}
}

static u64 pages_written(const struct arena *arena)
{
	return arena->side == SIDE_PAGELAB ? pool_stat(&arena->pool, "written") : machine_paging().writes;
}

/* Returns the child's wait status. */
static int run_child(const struct bench *bench, struct arena *arena, arena_work work,
		    const void *data, struct finding *finding)
{
	/* Linux gives slots back early once half of them are in use. */
	u64 slots = 2 * arena->pages + 4096, written;
	pid_t child;
	int status;

	if (bench->counted)
		disk_warm(bench->disk, slots);
	if (arena->side == SIDE_PAGELAB)
		bench_pool_open(bench, &arena->pool, arena->frames, slots);
	else
		linux_start(bench->disk, slots, arena->side == SIDE_MGLRU, arena->read_ahead);

	written = pages_written(arena);
	child = child_start();
	if (!child) {
		(arena->side == SIDE_PAGELAB ? enter_pagelab : enter_linux)(arena);
		*finding = work(arena, data);
		if (arena->nr_samples)
			finding->resident = (double)arena->resident_total / arena->nr_samples;
		_exit(EXIT_SUCCESS);
	}
	status = child_wait(child);
	finding->written = pages_written(arena) - written;

	if (arena->side == SIDE_PAGELAB)
		bench_pool_close(bench, &arena->pool, true);
	else
		changes_undo();
	return status;
}

/* What __builtin_trap() raises depends on the CPU. */
static bool is_trap(int number)
{
	return number == SIGILL || number == SIGTRAP;
}

struct finding arena_run(const struct bench *bench, struct arena *arena, arena_work work,
			 const void *data)
{
	struct finding *shared = (struct finding *)map_anonymous(1, MAP_SHARED), finding;
	const char *pager = arena->side == SIDE_PAGELAB ? "pagelab" : "Linux";
	int status = run_child(bench, arena, work, data, shared);

	if (WIFSIGNALED(status))
		die("a run under %s failed: %s", pager,
		    is_trap(WTERMSIG(status)) ? "a page lost its data" : strsignal(WTERMSIG(status)));
	if (status)
		exit(WEXITSTATUS(status));
	finding = *shared;
	if (finding.resident && fabs(finding.resident - arena->frames) > TOLERANCE(arena->frames))
		report("the comparison is unfair: %s kept %.0f pages in memory, not %llu",
		       pager, finding.resident, arena->frames);
	unmap_pages((char *)shared, 1);
	return finding;
}
