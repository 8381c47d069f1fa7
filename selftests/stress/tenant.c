// SPDX-License-Identifier: GPL-2.0
/* A tenant: its region, its threads, and taking over from one that was killed. */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/cgroup.h"
#include "lib/disk.h"
#include "stress/stress.h"

const char *const tenant_cgroups[TENANTS] = { "first", "second", "third", "fourth" };

static int open_region(const struct round *round, unsigned int flags, int file)
{
	int fd = device_open();

	must(try_attach(fd, round->pool, flags, file) > 0);
	return fd;
}

void tenant_prepare(struct round *round, int index)
{
	static const enum kind kinds[TENANTS] = { PRIVATE, SHARED, PRIVATE, IN_FILE };
	struct tenant *tenant = &round->tenants[index];

	tenant->kind = kinds[index];
	if (tenant->kind == SHARED) {
		tenant->fd = open_region(round, 0, 0);
	} else if (tenant->kind == IN_FILE) {
		tenant->file = file_create(round->directory, "region", REGION_PAGES * PAGE);
		must(!unlinkat(round->directory, "region", 0));
		tenant->fd = open_region(round, PAGELAB_ATTACH_FILE, tenant->file);
	}
}

static struct actor take_over(const struct round *round, int id, int fd)
{
	struct record *record = &round->records[id];
	struct actor actor = {
		.round = round,
		.tenant = &round->tenants[id / THREADS],
		.id = id,
		.first = id % THREADS * ARENA_STRIDE,
		.arena = { .pool = round->pool, .fd = fd, .pages = ARENA_PAGES },
		.model = &record->model,
	};
	long page;

	actor.arena.memory = map_pages(fd, actor.first, ARENA_PAGES);
	if (actor.tenant->kind == PRIVATE) {
		actor.model = calloc(1, sizeof(*actor.model));
		must(actor.model);
	}

	/* The kill may have come between counting in the region and counting in the record. */
	for (page = 0; page < COMMON_PAGES; page++) {
		long word = ((long *)page_at(round->common, page))[id];

		must(word == record->words[page] || word == record->words[page] + 1);
		record->words[page] = word;
	}
	return actor;
}

static void *run_actor(void *data)
{
	struct actor *actor = data;

	if (actor->tenant->kind != PRIVATE)
		model_recover(actor);
	act(actor, LONG_MAX);
	return NULL;
}

void tenant_run(const struct round *round, int index, uint64_t seed)
{
	struct actor actors[THREADS];
	int i, fd = round->tenants[index].fd;
	pthread_t thread;

	cgroup_enter(tenant_cgroups[index]);
	if (round->tenants[index].kind == PRIVATE) {
		fd = open_region(round, PAGELAB_ATTACH_PRIVATE, 0);
		/* A private region would leave with its last VMA. */
		map_pages(fd, REGION_PAGES, 1);
	}
	for (i = 0; i < THREADS; i++) {
		actors[i] = take_over(round, index * THREADS + i, fd);
		actors[i].random = random_below(&seed, INT32_MAX);
		must(!pthread_create(&thread, NULL, run_actor, &actors[i]));
	}
	for (;;)
		pause();
}

void tenant_finish(const struct round *round, int index)
{
	const struct tenant *tenant = &round->tenants[index];
	static char bytes[ARENA_PAGES * LARGEST_PAGE];
	struct actor actors[THREADS];
	int i;

	if (tenant->kind == PRIVATE)
		return;
	for (i = 0; i < THREADS; i++) {
		actors[i] = take_over(round, index * THREADS + i, tenant->fd);
		model_recover(&actors[i]);
		must(!munmap(actors[i].arena.memory, ARENA_BYTES));
	}
	must(!close(tenant->fd));

	for (i = 0; i < THREADS && tenant->kind == IN_FILE; i++) {
		actors[i].action = "the closed file";
		must(pread(tenant->file, bytes, ARENA_BYTES, actors[i].first * PAGE) == ARENA_BYTES);
		model_check(&actors[i], bytes, 0, ARENA_BYTES);
	}
}
