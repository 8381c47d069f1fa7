// SPDX-License-Identifier: GPL-2.0
/* Finishing mmap(), munmap() and brk(). */
#include <linux/elf.h>
#include <linux/file.h>
#include <linux/mman.h>
#include <linux/pagemap.h>

#include "kernel/upper/capture/capture.h"

/* The JVM's archives of classes, static and dynamic, start with these. */
#define JVM_ARCHIVE_MAGIC	0xf00baba2
#define JVM_LAYER_MAGIC		0xf00baba8

/* A part of a program.  A data file may be huge, be mostly read, or change while it is mapped. */
static bool is_loadable(int fd)
{
	struct file *file = fget(fd);
	loff_t position = 0;
	bool readable;
	u32 magic;

	if (!file)
		return false;
	/* kernel_read() complains of any other kind. */
	readable = S_ISREG(file_inode(file)->i_mode) && file->f_mode & FMODE_READ &&
		   file->f_op->read_iter && !file->f_op->read &&
		   kernel_read(file, &magic, sizeof(magic), &position) == sizeof(magic);
	fput(file);
	return readable && (!memcmp(&magic, ELFMAG, SELFMAG) || magic == JVM_ARCHIVE_MAGIC ||
			    magic == JVM_LAYER_MAGIC);
}

/* This is how a loader maps static data. */
static bool is_static_data(unsigned long prot, unsigned long flags, int fd)
{
	return (flags & (MAP_TYPE | MAP_FIXED | MAP_ANONYMOUS)) == (MAP_PRIVATE | MAP_FIXED) &&
	       prot & PROT_WRITE && is_loadable(fd);
}

long pagelab_finish_mmap(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned long start = call->result, end = start + PAGE_ALIGN(call->args[1]);
	unsigned long prot = call->args[2], flags = call->args[3];
	bool fixed = flags & (MAP_FIXED | MAP_FIXED_NOREPLACE), data;

	if (IS_ERR_VALUE(start))
		return call->result;
	data = is_static_data(prot, flags, call->args[4]);
	/* Now, as whoever serves the file may need the lock. */
	if (data)
		fault_in_readable((const char __user *)start, end - start);

	mutex_lock(&space->lock);
	pagelab_review(space, start, end);
	/* A private mapping of /dev/zero is anonymous too. */
	if (data)
		pagelab_adopt_data(space, start, end);
	else
		pagelab_adopt_zeros(space, start, end, flags & MAP_ANONYMOUS && (!fixed || pagelab_is_alone()));
	mutex_unlock(&space->lock);

	if (flags & MAP_LOCKED || (flags & (MAP_POPULATE | MAP_NONBLOCK)) == MAP_POPULATE)
		pagelab_populate(start, end);
	return call->result;
}

long pagelab_finish_munmap(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned long start = untagged_addr(call->args[0]);

	if (call->result)
		return call->result;
	mutex_lock(&space->lock);
	pagelab_review(space, start, start + PAGE_ALIGN(call->args[1]));
	mutex_unlock(&space->lock);
	return 0;
}

long pagelab_finish_brk(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned long old = PAGE_ALIGN(call->old_brk), new = PAGE_ALIGN(call->result);

	if (IS_ERR_VALUE(call->result) || call->result != call->args[0])
		return call->result;
	mutex_lock(&space->lock);
	pagelab_review(space, min(old, new), max(old, new));
	pagelab_adopt_zeros(space, old, new, pagelab_is_alone());
	mutex_unlock(&space->lock);
	return call->result;
}
