// SPDX-License-Identifier: GPL-2.0
/* A store in RAM, which stands in for a disk.  Only slots in use take memory. */
#include <linux/highmem.h>
#include <linux/slab.h>

#include "kernel/lower/memory/memory.h"
#include "kernel/lower/store/store.h"

struct ram_store {
	struct pagelab_kstore kstore;
	struct xarray pages;
};

static struct ram_store *to_ram(struct pagelab_kstore *kstore)
{
	return container_of(kstore, struct ram_store, kstore);
}

/* Like a full disk, a full machine fails the write, and the page stays where it is. */
static struct page *page_for_writing(struct ram_store *ram, u32 slot)
{
	/* Without __GFP_FS, or the shrinker would wait for this very write. */
	const gfp_t gfp = GFP_NOFS | __GFP_RETRY_MAYFAIL | __GFP_NOWARN;
	struct page *page = xa_load(&ram->pages, slot);

	if (page && PageHWPoison(page)) {
		__free_page(xa_erase(&ram->pages, slot));
		page = NULL;
	}
	if (page || !pagelab_may_take_page())
		return page;
	page = alloc_page(gfp | __GFP_HIGHMEM);
	if (page && xa_is_err(xa_store(&ram->pages, slot, page, gfp))) {
		__free_page(page);
		return NULL;
	}
	return page;
}

static int ram_transfer(struct pagelab_kstore *kstore, struct pagelab_io *io)
{
	struct ram_store *ram = to_ram(kstore);
	u32 i;

	for (i = 0; i < io->nr_pages; i++) {
		struct page *frame = pfn_to_page(io->pages[i]->frame), *stored;
		u32 slot = io->pages[i]->slot;

		stored = io->write ? page_for_writing(ram, slot) : xa_load(&ram->pages, slot);
		if (!stored || PageHWPoison(stored))
			return io->write && !stored ? -ENOMEM : -EIO;
		if (io->write)
			copy_highpage(stored, frame);
		else
			copy_highpage(frame, stored);
	}
	if (!io->write)
		pagelab_io_mark_read(io);
	return 0;
}

static void ram_free_slot(struct pagelab_kstore *kstore, u32 slot)
{
	struct page *page = xa_erase(&to_ram(kstore)->pages, slot);

	if (page)
		__free_page(page);
}

static void ram_close(struct pagelab_kstore *kstore)
{
	struct ram_store *ram = to_ram(kstore);
	unsigned long slot = 0;

	WARN_ON_ONCE(xa_find(&ram->pages, &slot, ULONG_MAX, XA_PRESENT));
	/* A store that ran out of memory can leave empty nodes. */
	xa_destroy(&ram->pages);
	kfree(ram);
}

static const struct pagelab_store_ops ram_ops = {
	.transfer	= ram_transfer,
	.free_slot	= ram_free_slot,
	.close		= ram_close,
};

struct pagelab_kstore *pagelab_ram_open(void)
{
	struct ram_store *ram = kzalloc(sizeof(*ram), GFP_KERNEL);

	if (!ram)
		return ERR_PTR(-ENOMEM);
	ram->kstore.ops = &ram_ops;
	xa_init(&ram->pages);
	return &ram->kstore;
}
