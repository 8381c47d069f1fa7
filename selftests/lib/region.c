// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>

#include "lib/kernel.h"
#include "lib/region.h"

#define WORDS		(PAGE / sizeof(uint64_t))
#define CELL_SIZE	32

int try_attach(int fd, const struct pool *pool, unsigned int flags, int file_fd)
{
	struct pagelab_attach_args args = ARGS(attach, .flags = flags, .file_fd = file_fd);

	strcpy(args.pool, pool->name);
	return try_ioctl(fd, PAGELAB_ATTACH, &args) ?: (int)args.region;
}

char *map_pages(int fd, long first, long nr)
{
	char *memory = mmap(NULL, nr * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, first * PAGE);

	must(memory != MAP_FAILED);
	return memory;
}

static struct region *attach_and_map(struct pool *pool, unsigned int flags, int file_fd, long pages)
{
	struct region *region = malloc(sizeof(*region));
	int fd = device_open(), id = try_attach(fd, pool, flags, file_fd);

	must(region && id > 0);
	*region = (struct region){ pool, fd, id, map_pages(fd, 0, pages), pages };
	return region;
}

struct region *region_map(struct pool *pool, long pages)
{
	return attach_and_map(pool, 0, 0, pages);
}

struct region *region_map_private(struct pool *pool, long pages)
{
	return attach_and_map(pool, PAGELAB_ATTACH_PRIVATE, 0, pages);
}

struct region *region_map_file(struct pool *pool, int file_fd, long pages)
{
	return attach_and_map(pool, PAGELAB_ATTACH_FILE, file_fd, pages);
}

struct region *ordinary_memory(long pages, long version)
{
	struct region *region = malloc(sizeof(*region));

	must(region);
	*region = (struct region){ .fd = -1, .memory = shared_alloc(pages * PAGE), .pages = pages };
	fill(region, 0, pages, version);
	return region;
}

void region_close(struct region *region)
{
	must(!munmap(region->memory, region->pages * PAGE) && !close(region->fd));
	free(region);
}

void region_set(const struct region *region, const char *settings)
{
	if (try_set(region->pool, region->id, settings))
		die("cannot set %s: %s", settings, region->pool->message);
}

static void read_cell(const struct region *region, const char *column, char cell[CELL_SIZE])
{
	char *table = pool_report(region->pool, "regions");
	char *header = table, *row = table, name[CELL_SIZE];
	int name_length, cell_length;

	do {
		row = strchr(row, '\n');
		if (!row++)
			die("region %u is not in:\n%s", region->id, table);
	} while (atol(row) != region->id);

	do {
		must(sscanf(header, "%31s%n", name, &name_length) == 1);
		must(sscanf(row, "%31s%n", cell, &cell_length) == 1);
		header += name_length;
		row += cell_length;
	} while (strcmp(name, column));
	free(table);
}

long region_stat(const struct region *region, const char *column)
{
	char cell[CELL_SIZE];

	read_cell(region, column, cell);
	return atol(cell);
}

bool region_is(const struct region *region, const char *state)
{
	char cell[CELL_SIZE];

	read_cell(region, "state", cell);
	return !strcmp(cell, state);
}

static int advise_into(const struct region *region, enum pagelab_advice advice, long first, long nr,
		       char *vector)
{
	return try_ioctl(region->fd, PAGELAB_ADVISE,
			 &ARGS(advise, .advice = advice, .address = (uintptr_t)page_at(region, first),
			       .length = nr * PAGE, .vector = (uintptr_t)vector));
}

int try_advise(const struct region *region, enum pagelab_advice advice, long first, long nr)
{
	return advise_into(region, advice, first, nr, NULL);
}

void advise(const struct region *region, enum pagelab_advice advice, long first, long nr)
{
	must(!try_advise(region, advice, first, nr));
}

void page_out(const struct region *region)
{
	advise(region, PAGELAB_ADVISE_PAGEOUT, 0, region->pages);
}

struct region *region_stored(struct pool *pool, long pages)
{
	struct region *region = region_map(pool, pages);

	fill(region, 0, pages, 1);
	page_out(region);
	return region;
}

long resident_pages(const struct region *region, long first, long nr)
{
	char *vector = malloc(nr);
	long i, resident = 0;

	must(vector && !advise_into(region, PAGELAB_ADVISE_RESIDENT, first, nr, vector));
	for (i = 0; i < nr; i++)
		resident += vector[i];
	free(vector);
	return resident;
}

long mapped_pages(const struct region *region)
{
	char *entry;

	need("PROC_PAGE_MONITOR");
	entry = strstr(read_text("/proc/self/smaps"),
		       text_of("\n%08lx-", (unsigned long)region->memory));
	must(entry);
	return field(entry, "Rss") * 1024 / PAGE;
}

static uint64_t word_of(long page, size_t word, long version)
{
	return (page * WORDS + word + 1) * 0x9e3779b97f4a7c15ULL * version;
}

void fill(const struct region *region, long first, long nr, long version)
{
	long page;
	size_t i;

	for (page = first; page < first + nr; page++) {
		uint64_t *words = (uint64_t *)page_at(region, page);

		for (i = 0; i < WORDS; i++)
			words[i] = word_of(page, i, version);
	}
}

long wrong_pages(const struct region *region, long first, long nr, long version)
{
	long page, wrong = 0;
	size_t i;

	for (page = first; page < first + nr; page++) {
		const uint64_t *words = (uint64_t *)page_at(region, page);

		for (i = 0; i < WORDS && words[i] == word_of(page, i, version); i++)
			;
		wrong += i < WORDS;
	}
	return wrong;
}

void touch(const struct region *region, long first, long nr)
{
	long page;

	for (page = first; page < first + nr; page++)
		(void)*(volatile char *)page_at(region, page);
}

static __thread sigjmp_buf recovery;

static void recover(int number)
{
	siglongjmp(recovery, number);
}

static int signal_on_access(const struct region *region, long page, bool write)
{
	int number;

	signal(SIGBUS, recover);
	signal(SIGSEGV, recover);
	number = sigsetjmp(recovery, true);
	if (!number && write)
		__atomic_fetch_add((volatile char *)page_at(region, page), 0, __ATOMIC_RELAXED);
	else if (!number)
		touch(region, page, 1);
	signal(SIGBUS, SIG_DFL);
	signal(SIGSEGV, SIG_DFL);
	return number;
}

int signal_on_read(const struct region *region, long page)
{
	return signal_on_access(region, page, false);
}

int signal_on_write(const struct region *region, long page)
{
	return signal_on_access(region, page, true);
}

int pin(const struct region *region, long first, long nr)
{
	struct iovec range = { page_at(region, first), nr * PAGE };
	int ends[2];

	must(!pipe(ends) && fcntl(ends[1], F_SETPIPE_SZ, nr * PAGE) > 0);
	must(vmsplice(ends[1], &range, 1, 0) == nr * PAGE);
	close(ends[1]);
	return ends[0];
}
