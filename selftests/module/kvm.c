// SPDX-License-Identifier: GPL-2.0
/* A region as a KVM guest's memory, which it reaches through page tables of its own. */
#include <linux/kvm.h>

#include "lib/test.h"

#define PAGES		128
#define DATA_ADDRESS	0x10000

/* Each program adds one to the first byte of some pages, and then exits to us. */
#if defined(__x86_64__)

#define EXIT_REASON	KVM_EXIT_HLT

/* In real mode: CX pages, from segment AX on. */
static const unsigned char program[] = {
	0x8e, 0xc0,			/* 1: mov  %ax, %es	*/
	0x26, 0xfe, 0x06, 0x00, 0x00,	/*    incb %es:0	*/
	0x05, 0x00, 0x01,		/*    add  $0x100, %ax	*/
	0xe2, 0xf4,			/*    loop 1b		*/
	0xf4,				/*    hlt		*/
};

static void prepare_cpu(int vm, int cpu)
{
	struct kvm_sregs segments;

	must(!ioctl(cpu, KVM_GET_SREGS, &segments));
	segments.cs.base = 0;
	segments.cs.selector = 0;
	must(!ioctl(cpu, KVM_SET_SREGS, &segments));
}

static void set_arguments(int cpu, long pages)
{
	must(!ioctl(cpu, KVM_SET_REGS,
		    &(struct kvm_regs){ .rax = DATA_ADDRESS >> 4, .rcx = pages, .rflags = 2 }));
}

#elif defined(__aarch64__)

#define EXIT_REASON	KVM_EXIT_MMIO
#define NO_MEMORY	0x10000000

/* With the MMU off: X1 pages of X2 bytes, from X0 on.  The next run goes on after the exit. */
static const uint32_t program[] = {
	0x39400003,	/* 1: ldrb w3, [x0]	*/
	0x11000463,	/*    add  w3, w3, #1	*/
	0x39000003,	/*    strb w3, [x0]	*/
	0x8b020000,	/*    add  x0, x0, x2	*/
	0xf1000421,	/*    subs x1, x1, #1	*/
	0x54ffff61,	/*    b.ne 1b		*/
	0x39000083,	/*    strb w3, [x4]	*/
	0x17fffff9,	/*    b    1b		*/
};

static void set_register(int cpu, int number, uint64_t value)
{
	uint64_t id = KVM_REG_ARM64 | KVM_REG_SIZE_U64 | KVM_REG_ARM_CORE |
		      (KVM_REG_ARM_CORE_REG(regs.regs[0]) + 2 * number);

	must(!ioctl(cpu, KVM_SET_ONE_REG, &(struct kvm_one_reg){ id, (uintptr_t)&value }));
}

static void prepare_cpu(int vm, int cpu)
{
	struct kvm_vcpu_init init;

	must(!ioctl(vm, KVM_ARM_PREFERRED_TARGET, &init) && !ioctl(cpu, KVM_ARM_VCPU_INIT, &init));
	set_register(cpu, 2, PAGE);
	set_register(cpu, 4, NO_MEMORY);
}

static void set_arguments(int cpu, long pages)
{
	set_register(cpu, 0, DATA_ADDRESS);
	set_register(cpu, 1, pages);
}

#else
#error "There is no guest program for this architecture"
#endif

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
	int kvm;

	need("KVM");
	shell("modprobe -q kvm-amd || modprobe -q kvm-intel || true");
	kvm = open("/dev/kvm", O_RDWR);
	if (kvm < 0)
		SKIP(return, "this CPU cannot run KVM");
	self->vm = ioctl(kvm, KVM_CREATE_VM, 0);
	self->cpu = ioctl(self->vm, KVM_CREATE_VCPU, 0);
	must(self->cpu >= 0);
	add_memory(self->vm, 0, 0, memcpy(shared_alloc(PAGE), program, sizeof(program)), 1);
	prepare_cpu(self->vm, self->cpu);
}

FIXTURE_TEARDOWN(guest) {}

static void count_up(int cpu, long pages)
{
	struct kvm_run *run = (struct kvm_run *)map_pages(cpu, 0, 1);

	set_arguments(cpu, pages);
	while (ioctl(cpu, KVM_RUN, 0))
		must(errno == EINTR);
	must(run->exit_reason == EXIT_REASON && !munmap(run, PAGE));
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
	EXPECT_GT(pool_stat(region->pool, "read"), PAGES);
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
