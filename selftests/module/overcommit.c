// SPDX-License-Identifier: GPL-2.0
/* Eight times more data than frames, written at random, on each kind of store. */
#include <pthread.h>

#include "lib/disk-test.h"

#define FRAMES		64
#define PAGES		(8 * FRAMES)
#define PROCESSES	2
#define THREADS		4
#define WRITERS		(PROCESSES * THREADS)
#define WRITES		repeats(200)
/* Each writer owns a stripe of every page, so they all fault on the same pages. */
#define STRIPE		(PAGE / WRITERS)

struct writer {
	const struct region *region;
	long id;
	long wrong;
	unsigned char last[PAGES];
};

static char *stripe_of(const struct writer *writer, long page)
{
	return page_at(writer->region, page) + writer->id * STRIPE;
}

static bool stripe_is_wrong(const struct writer *writer, long page)
{
	char expected[STRIPE];

	memset(expected, writer->last[page], STRIPE);
	return memcmp(stripe_of(writer, page), expected, STRIPE);
}

static void *write_at_random(void *arg)
{
	struct writer *writer = arg;
	uint64_t seed = writer->id;
	long i;

	for (i = 0; i < WRITES; i++) {
		long page = random_below(&seed, PAGES);

		writer->wrong += stripe_is_wrong(writer, page);
		writer->last[page] = 1 + random_below(&seed, 255);
		memset(stripe_of(writer, page), writer->last[page], STRIPE);
	}
	return NULL;
}

static bool run_threads(struct writer *writers)
{
	pthread_t threads[THREADS];
	int i, err = 0;

	for (i = 0; i < THREADS; i++)
		must(!pthread_create(&threads[i], NULL, write_at_random, &writers[i]));
	for (i = 0; i < THREADS; i++)
		err |= pthread_join(threads[i], NULL);
	return !err;
}

static int no_store(void)
{
	return -1;
}

static int file_store(void)
{
	return file_create(disk_format(DISK), "store", 2 * PAGES * PAGE);
}

static int tmpfs_store(void)
{
	int fd = memfd_create("store", 0);

	must(fd >= 0 && !ftruncate(fd, 2 * PAGES * PAGE));
	return fd;
}

static int block_store(void)
{
	return disk_open(DISK);
}

FIXTURE_VARIANT(disk) {
	int (*open_store)(void);
	const char *settings;
};

FIXTURE_VARIANT_ADD(disk, ram) { no_store, "" };
FIXTURE_VARIANT_ADD(disk, file) { file_store, "" };
FIXTURE_VARIANT_ADD(disk, tmpfs) { tmpfs_store, "allocation=global" };
FIXTURE_VARIANT_ADD(disk, block) { block_store, "" };
FIXTURE_VARIANT_ADD(disk, software_sampling) { no_store, "sampling=software" };

TEST_F(disk, loses_no_byte)
{
	struct pool *pool = pool_create_on(variant->open_store(), 2 * PAGES, FRAMES,
					   variant->settings);
	struct writer *writers = shared_alloc(WRITERS * sizeof(*writers));
	struct region *region = region_map(pool, PAGES);
	pid_t children[PROCESSES];
	long i, page, wrong = 0;

	for (i = 0; i < WRITERS; i++)
		writers[i] = (struct writer){ .region = region, .id = i };
	for (i = 0; i < PROCESSES; i++)
		children[i] = child_checks(run_threads(&writers[i * THREADS]));

	for (i = 0; i < PROCESSES; i++) {
		for (; process_state(children[i]) != 'Z'; sleep_ms(5))
			ASSERT_LE(pool_frames_held(pool), FRAMES);
		EXPECT_EQ(0, reap(children[i]));
	}

	for (page = 0; page < PAGES; page++)
		for (i = 0; i < WRITERS; i++)
			wrong += stripe_is_wrong(&writers[i], page);
	for (i = 0; i < WRITERS; i++)
		wrong += writers[i].wrong;
	EXPECT_EQ(0, wrong);
	EXPECT_GT(pool_stat(pool, "fault_major"), WRITERS * WRITES / 2);
	EXPECT_LE(mapped_pages(region), FRAMES);

	region_close(region);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

TEST_HARNESS_MAIN
