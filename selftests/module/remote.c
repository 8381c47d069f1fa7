// SPDX-License-Identifier: GPL-2.0
/* Writes from another process, which go to the frame and not through a PTE. */
#include <sys/uio.h>

#include "lib/test.h"

#define FRAMES	64
#define PAGES	256
/* process_vm_writev() pins all that it is given at once. */
#define PIECE	8

static bool write_with_process_vm(pid_t pid, char *to, char *from)
{
	need("CROSS_MEMORY_ATTACH");
	return process_vm_writev(pid, &(struct iovec){ from, PIECE * PAGE }, 1,
				 &(struct iovec){ to, PIECE * PAGE }, 1, 0) == PIECE * PAGE;
}

static bool write_with_proc_mem(pid_t pid, char *to, char *from)
{
	int mem = open(text_of("/proc/%d/mem", pid), O_RDWR);

	return pwrite(mem, from, PIECE * PAGE, (off_t)to) == PIECE * PAGE && !close(mem);
}

FIXTURE(remote) {};

FIXTURE_VARIANT(remote) {
	bool (*write)(pid_t pid, char *to, char *from);
};

FIXTURE_VARIANT_ADD(remote, process_vm_writev) { write_with_process_vm };
FIXTURE_VARIANT_ADD(remote, proc_mem) { write_with_proc_mem };

FIXTURE_SETUP(remote) {}
FIXTURE_TEARDOWN(remote) {}

TEST_F(remote, reaches_one_relative_alone_and_survives_cleaning)
{
	struct pool *pool = pool_create(FRAMES, "policy=wsclock clean_idle=1 window=50");
	struct region *region = region_map_private(pool, PAGES), *data = ordinary_memory(PAGES, 2);
	volatile bool *written = shared_alloc(sizeof(*written));
	struct worker *pressure;
	pid_t child;
	long page;

	/* Some are evicted, some clean and some dirty. */
	fill(region, 0, PAGES, 1);
	touch(region, 0, FRAMES / 2);
	child = child_checks(eventually(*written) && (page_out(region), true) &&
			     !wrong_pages(region, 0, PAGES, 2));
	pressure = WORKER(region_map(pool, PAGES), .write = true, .gentle = true);
	for (page = 0; page < PAGES; page += PIECE)
		ASSERT_TRUE(variant->write(child, page_at(region, page), page_at(data, page)));
	worker_stop(pressure);
	*written = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST_F(remote, is_refused_where_the_mapping_is_read_only)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), PIECE);

	fill(region, 0, PIECE, 1);
	must(!mprotect(region->memory, PIECE * PAGE, PROT_READ));
	EXPECT_FALSE(variant->write(getpid(), region->memory, ordinary_memory(PIECE, 2)->memory));
	EXPECT_EQ(0, wrong_pages(region, 0, PIECE, 1));
}

TEST_HARNESS_MAIN
