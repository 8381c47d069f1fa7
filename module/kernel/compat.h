/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between kernel versions. */
#ifndef PAGELAB_KERNEL_COMPAT_H
#define PAGELAB_KERNEL_COMPAT_H

#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/list_lru.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/mman.h>
#include <linux/sched/mm.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/uio.h>
#include <linux/version.h>

#ifndef CONFIG_BLOCK
#error "pagelab needs a kernel with CONFIG_BLOCK"
#endif

#define PAGELAB_BEFORE(major, minor)	(LINUX_VERSION_CODE < KERNEL_VERSION(major, minor, 0))

#if PAGELAB_BEFORE(7, 1)
#include <linux/pagevec.h>
#else
#include <linux/folio_batch.h>
#endif

#if defined(CONFIG_MEMCG) && (defined(CONFIG_MEMCG_KMEM) || !PAGELAB_BEFORE(6, 11))
#define PAGELAB_HAS_MEMCG

/* __folio_objcg(), which became folio_objcg() in 7.1. */
static inline struct obj_cgroup *pagelab_folio_objcg(struct folio *folio)
{
	return (struct obj_cgroup *)(folio->memcg_data & ~(__NR_MEMCG_DATA_FLAGS - 1UL));
}
#endif

#ifndef ITER_SOURCE
#define ITER_SOURCE	WRITE
#define ITER_DEST	READ
#endif

/* For a folio of one page.  Before 6.10, folio_mapcount() needs what is not exported. */
static inline int pagelab_folio_mapcount(struct folio *folio)
{
#if PAGELAB_BEFORE(6, 10)
	return atomic_read(&folio->_mapcount) + 1;
#else
	return folio_mapcount(folio);
#endif
}

#if PAGELAB_BEFORE(6, 3)
static inline void vm_flags_init(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags = flags;
}

static inline void vm_flags_set(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags |= flags;
}

static inline void vm_flags_clear(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags &= ~flags;
}

static inline bool bdev_synchronous(struct block_device *bdev)
{
	return bdev->bd_disk->fops->rw_page;
}
#endif

#if PAGELAB_BEFORE(6, 4)
static inline void mm_account_reclaimed_pages(unsigned long pages)
{
	if (current->reclaim_state)
		current->reclaim_state->reclaimed_slab += pages;
}
#endif

#if PAGELAB_BEFORE(6, 6)
static inline void release_fault_lock(struct vm_fault *vmf)
{
	mmap_read_unlock(vmf->vma->vm_mm);
}
#endif

/*
 * Before 6.2 only VM_SHARED brings a write to ->page_mkwrite(), and that does not yet stand
 * in the way of long-term pins.  So a copy-on-write VMA keeps the flag there.
 */
#define PAGELAB_COW_STAYS_SHARED	PAGELAB_BEFORE(6, 2)

#if PAGELAB_BEFORE(7, 1)
#define zap_special_vma_range	zap_vma_ptes
#define PAGELAB_VM_ZAPPABLE	VM_PFNMAP
#else
#define PAGELAB_VM_ZAPPABLE	VM_MIXEDMAP
#endif

#if PAGELAB_BEFORE(6, 18)
#define mm_flags_test(flag, mm)	test_bit(flag, &(mm)->flags)
#endif

/* lru_add_drain() is not exported, but releasing a batch starts with it. */
static inline void pagelab_drain_this_cpu(void)
{
#if PAGELAB_BEFORE(6, 5)
	struct pagevec empty;

	pagevec_init(&empty);
	__pagevec_release(&empty);
#else
	struct folio_batch empty;

	folio_batch_init(&empty);
	__folio_batch_release(&empty);
#endif
}

typedef unsigned long pagelab_shrink_fn(struct shrinker *shrinker, struct shrink_control *sc);

/* Before 6.7 this registers it too, as nothing else that is exported gives it an id. */
static inline struct shrinker *pagelab_shrinker_alloc(pagelab_shrink_fn *count,
						      pagelab_shrink_fn *scan, long batch)
{
	const unsigned int flags = SHRINKER_MEMCG_AWARE | SHRINKER_NUMA_AWARE;
#if PAGELAB_BEFORE(6, 7)
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);
#else
	struct shrinker *shrinker = shrinker_alloc(flags, "pagelab");
#endif

	if (!shrinker)
		return NULL;
	shrinker->count_objects = count;
	shrinker->scan_objects = scan;
	shrinker->batch = batch;
	shrinker->seeks = DEFAULT_SEEKS;
#if PAGELAB_BEFORE(6, 7)
	shrinker->flags = flags;
	if (register_shrinker(shrinker, "pagelab")) {
		kfree(shrinker);
		return NULL;
	}
#endif
	return shrinker;
}

#if PAGELAB_BEFORE(6, 7)
static inline void shrinker_register(struct shrinker *shrinker)
{
}

static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#endif

#if PAGELAB_BEFORE(6, 8)
#define list_lru_add_obj	list_lru_add
#define list_lru_del_obj	list_lru_del
#endif

#if PAGELAB_BEFORE(6, 13)
#define PAGELAB_LRU_CALLBACK(name, item, data) \
	enum lru_status name(struct list_head *item, struct list_lru_one *list, spinlock_t *lock, void *data)
#else
#define PAGELAB_LRU_CALLBACK(name, item, data) \
	enum lru_status name(struct list_head *item, struct list_lru_one *list, void *data)
#endif

/* What mmap() was asked for.  @end_page is the page of the file that follows the last. */
struct pagelab_mmap_request {
	struct file *file;
	unsigned long address;
	pgoff_t end_page;
	bool shared;
};

/* From 6.13, a VMA whose flags ->mmap() changes is not merged.  ->mmap_prepare() mends that. */
#if PAGELAB_BEFORE(6, 16)
#define PAGELAB_MMAP_OP			mmap
#define PAGELAB_MMAP_CALLBACK(name, vma)	int name(struct file *unused, struct vm_area_struct *vma)

static inline struct pagelab_mmap_request pagelab_mmap_request(struct vm_area_struct *vma)
{
	return (struct pagelab_mmap_request){ vma->vm_file, vma->vm_start,
		vma->vm_pgoff + vma_pages(vma), vma->vm_flags & VM_MAYSHARE };
}

static inline void pagelab_mmap_sequential(struct vm_area_struct *vma,
					   const struct vm_operations_struct *ops, void *data)
{
	vm_flags_set(vma, VM_SEQ_READ);
	vma->vm_private_data = data;
	vma->vm_ops = ops;
}

static inline void pagelab_mmap_change_flags(struct vm_area_struct *vma, vm_flags_t clear,
					     vm_flags_t set)
{
	vm_flags_clear(vma, clear);
	vm_flags_set(vma, set);
}
#else
#define PAGELAB_MMAP_OP			mmap_prepare
#define PAGELAB_MMAP_CALLBACK(name, desc)	int name(struct vm_area_desc *desc)

#ifdef vma_desc_set_flags
#define pagelab_desc_has(desc, flag)	vma_flags_test(&(desc)->vma_flags, VMA_##flag##_BIT)
#define pagelab_desc_set(desc, flag)	vma_desc_set_flags(desc, VMA_##flag##_BIT)
#else
#define pagelab_desc_has(desc, flag)	((desc)->vm_flags & VM_##flag)
#define pagelab_desc_set(desc, flag)	((desc)->vm_flags |= VM_##flag)
#endif

static inline struct pagelab_mmap_request pagelab_mmap_request(struct vm_area_desc *desc)
{
	pgoff_t pages = (desc->end - desc->start) >> PAGE_SHIFT;

	return (struct pagelab_mmap_request){ desc->file, desc->start, desc->pgoff + pages,
		pagelab_desc_has(desc, MAYSHARE) };
}

static inline void pagelab_mmap_sequential(struct vm_area_desc *desc,
					   const struct vm_operations_struct *ops, void *data)
{
	pagelab_desc_set(desc, SEQ_READ);
	desc->private_data = data;
	desc->vm_ops = ops;
}

static inline void pagelab_mmap_change_flags(struct vm_area_desc *desc, vm_flags_t clear,
					     vm_flags_t set)
{
#ifdef vma_desc_set_flags
	vma_flags_clear_word(&desc->vma_flags, clear);
	vma_flags_set_word(&desc->vma_flags, set);
#else
	desc->vm_flags = (desc->vm_flags & ~clear) | set;
#endif
}
#endif

/* Where Linux would put anonymous memory. */
static inline unsigned long pagelab_get_unmapped_area(unsigned long address, unsigned long length,
						      unsigned long flags)
{
#if PAGELAB_BEFORE(6, 10)
	return current->mm->get_unmapped_area(NULL, address, length, 0, flags);
#elif PAGELAB_BEFORE(6, 19)
	return mm_get_unmapped_area(current->mm, NULL, address, length, 0, flags);
#else
	return mm_get_unmapped_area(NULL, address, length, 0, flags);
#endif
}

static inline long pagelab_mm_counter(struct mm_struct *mm, int member)
{
#if PAGELAB_BEFORE(6, 2)
	return get_mm_counter(mm, member);
#else
	return percpu_counter_sum_positive(&mm->rss_stat[member]);
#endif
}

/* MREMAP_FIXED refuses several VMAs, and by then it has unmapped the target and any excess. */
#define PAGELAB_MREMAP_MOVES_ONE	PAGELAB_BEFORE(6, 17)

#ifndef VM_SEALED
#define VM_SEALED		0
#endif

#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#endif

#if PAGELAB_BEFORE(6, 16)
#define PAGELAB_EXIT_PROBE(name)	void name(void *unused, struct task_struct *task)
#else
#define PAGELAB_EXIT_PROBE(name)	void name(void *unused, struct task_struct *task, bool last)
#endif

#if PAGELAB_BEFORE(6, 4)
#define PAGELAB_SUBMIT_TRACEPOINT		"io_uring_submit_sqe"
#define PAGELAB_SUBMIT_PROBE(name, request)	void name(void *unused, struct io_kiocb *request, bool nonblock)
#else
#define PAGELAB_SUBMIT_TRACEPOINT		"io_uring_submit_req"
#define PAGELAB_SUBMIT_PROBE(name, request)	void name(void *unused, struct io_kiocb *request)
#endif

#if defined(CONFIG_TRACEPOINTS) && (defined(CONFIG_X86_64) || defined(CONFIG_ARM64))
#define PAGELAB_CAN_FOLLOW		1
#define pagelab_set_user_stack(address)	(task_pt_regs(current)->sp = (address))
#else
#define PAGELAB_CAN_FOLLOW		0
#define pagelab_set_user_stack(address)	WARN_ON_ONCE(address)
#endif

enum pagelab_lock_holder {
	PAGELAB_HELD_BY_OTHER,		/* or by nobody */
	PAGELAB_HELD_BY_CURRENT,
	PAGELAB_HELD_BY_READERS,	/* who are not named */
};

/* The owner's two low bits are flags. */
static inline enum pagelab_lock_holder pagelab_inode_holder(struct inode *inode)
{
#ifdef CONFIG_PREEMPT_RT
	struct rwbase_rt *lock = &inode->i_rwsem.rwbase;
	unsigned long owner = (unsigned long)READ_ONCE(lock->rtmutex.owner);
	bool readers = atomic_read(&lock->readers) & ~(READER_BIAS | WRITER_BIAS);
#else
	unsigned long owner = atomic_long_read(&inode->i_rwsem.owner);
	bool readers = owner & 1;
#endif

	if (readers)
		return PAGELAB_HELD_BY_READERS;
	return (owner & ~3UL) == (unsigned long)current ? PAGELAB_HELD_BY_CURRENT :
							  PAGELAB_HELD_BY_OTHER;
}

/* An exclusive claim on a block device.  Its address is the holder. */
struct pagelab_bdev {
	struct block_device *bdev;
	void *handle;
};

static inline int pagelab_bdev_open(struct pagelab_bdev *claim, dev_t dev)
{
#if PAGELAB_BEFORE(6, 5)
	struct block_device *handle = blkdev_get_by_dev(dev, FMODE_READ | FMODE_WRITE | FMODE_EXCL,
							claim);

	claim->bdev = handle;
#elif PAGELAB_BEFORE(6, 7)
	struct block_device *handle = blkdev_get_by_dev(dev, BLK_OPEN_READ | BLK_OPEN_WRITE, claim,
							NULL);

	claim->bdev = handle;
#elif PAGELAB_BEFORE(6, 9)
	struct bdev_handle *handle = bdev_open_by_dev(dev, BLK_OPEN_READ | BLK_OPEN_WRITE, claim,
						      NULL);

	claim->bdev = IS_ERR(handle) ? NULL : handle->bdev;
#else
	struct file *handle = bdev_file_open_by_dev(dev, BLK_OPEN_READ | BLK_OPEN_WRITE, claim,
						    NULL);

	claim->bdev = IS_ERR(handle) ? NULL : file_bdev(handle);
#endif
	claim->handle = handle;
	return PTR_ERR_OR_ZERO(handle);
}

static inline void pagelab_bdev_close(struct pagelab_bdev *claim)
{
#if PAGELAB_BEFORE(6, 5)
	blkdev_put(claim->handle, FMODE_READ | FMODE_WRITE | FMODE_EXCL);
#elif PAGELAB_BEFORE(6, 7)
	blkdev_put(claim->handle, claim);
#elif PAGELAB_BEFORE(6, 9)
	bdev_release(claim->handle);
#else
	bdev_fput(claim->handle);
#endif
}

#endif /* PAGELAB_KERNEL_COMPAT_H */
