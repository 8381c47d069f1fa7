// SPDX-License-Identifier: GPL-2.0
/* A region as a KVM guest's memory, which it reaches through page tables of its own. */
#include <linux/kvm.h>

#include "lib/test.h"

#define PAGES		128
#define DATA_ADDRESS	0x10000

/* In real mode: add one to the first byte of CX pages, from segment AX on. */
static const unsigned char program[] = {
	0x8e, 0xc0,			/* 1: mov  %ax, %es	*/
	0x26, 0xfe, 0x06, 0x00, 0x00,	/*    incb %es:0	*/
	0x05, 0x00, 0x01,		/*    add  $0x100, %ax	*/
	0xe2, 0xf4,			/*    loop 1b		*/
	0xf4,				/*    hlt		*/
};

FIXTURE(guest) {
	int vm, cpu;
};

static void add_memory(int vm, int slot, long address, void *memory, long pages)
{
	must(!ioctl(vm, KVM_SET_USER_MEMORY_REGION,
		    &(struct kvm_userspace_memory_region){ slot, 0, address, pages * PAGE,
							   (uintptr_t)memory }));
}

FIXTURE_SETUP(guest)
{
	struct kvm_sregs segments;
	int kvm;

	shell("modprobe -q kvm-amd || modprobe -q kvm-intel || true");
	kvm = open("/dev/kvm", O_RDWR);
	if (kvm < 0)
		SKIP(return, "this CPU cannot run KVM");
	self->vm = ioctl(kvm, KVM_CREATE_VM, 0);
	self->cpu = ioctl(self->vm, KVM_CREATE_VCPU, 0);
	must(self->cpu >= 0);
	add_memory(self->vm, 0, 0, memcpy(shared_alloc(PAGE), program, sizeof(program)), 1);

	must(!ioctl(self->cpu, KVM_GET_SREGS, &segments));
	segments.cs.base = 0;
	segments.cs.selector = 0;
	must(!ioctl(self->cpu, KVM_SET_SREGS, &segments));
}

FIXTURE_TEARDOWN(guest) {}

static void count_up(int cpu, long pages)
{
	struct kvm_run *run = (struct kvm_run *)map_pages(cpu, 0, 1);

	must(!ioctl(cpu, KVM_SET_REGS,
		    &(struct kvm_regs){ .rax = DATA_ADDRESS >> 4, .rcx = pages, .rflags = 2 }));
	while (ioctl(cpu, KVM_RUN, 0))
		must(errno == EINTR);
	must(run->exit_reason == KVM_EXIT_HLT && !munmap(run, PAGE));
}

static long pages_not_at(const struct region *region, char count)
{
	long page, wrong = 0;

	for (page = 0; page < region->pages; page++)
		wrong += *page_at(region, page) != count;
	return wrong;
}

TEST_F(guest, loses_no_write_to_eviction)
{
	struct region *region = region_map(pool_create(PAGES / 4, "policy=wsclock"), PAGES);
	int round;

	add_memory(self->vm, 1, DATA_ADDRESS, region->memory, PAGES);
	for (round = 0; round < 4; round++)
		count_up(self->cpu, PAGES);
	EXPECT_EQ(0, pages_not_at(region, 4));
	EXPECT_GT(pool_stat(region->pool, "refaults"), PAGES);
}

TEST_F(guest, nor_to_cleaning)
{
	struct region *region = region_map(pool_create(2 * PAGES, "clean_idle=1 window=50"), PAGES);
	int round;

	add_memory(self->vm, 1, DATA_ADDRESS, region->memory, PAGES);
	for (round = 1; round <= 3; round++) {
		count_up(self->cpu, PAGES);
		ASSERT_TRUE(eventually(pool_stat(region->pool, "cleaned") >= round * PAGES));
	}
	page_out(region);
	EXPECT_EQ(0, pages_not_at(region, 3));
}

TEST_F(guest, its_accesses_make_the_working_set)
{
	struct region *region = region_map(pool_create(2 * PAGES, "window=1000"), PAGES);

	add_memory(self->vm, 1, DATA_ADDRESS, region->memory, PAGES);
	count_up(self->cpu, PAGES);
	ASSERT_TRUE(eventually(!region_stat(region, "working_set")));
	EXPECT_TRUE(eventually((count_up(self->cpu, PAGES / 2),
				region_stat(region, "working_set") == PAGES / 2)));
}

TEST_HARNESS_MAIN
