// SPDX-License-Identifier: GPL-2.0
/* The ioctls: checking their arguments, and who may make them. */
#include <linux/capability.h>
#include <linux/nospec.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/entry/entry.h"
#include "core/quota/quota.h"
#include "core/usage/usage.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/entry/entry.h"
#include "kernel/upper/follow/follow.h"
#include "kernel/upper/mapping/mapping.h"

/* Holds the longest report, which is that of a pool full of regions. */
/* The longest is "curves", if every region has every point. */
#define MAX_REPORT	SZ_32M

union args {
	struct {
		u32 size;
		u32 flags;
	};
	struct pagelab_info_args info;
	struct pagelab_create_args create;
	struct pagelab_remove_args remove;
	struct pagelab_set_args set;
	struct pagelab_read_args read;
	struct pagelab_attach_args attach;
	struct pagelab_account_args account;
	struct pagelab_advise_args advise;
	struct pagelab_step_args step;
	struct pagelab_capture_args capture;
};

#define unterminated(string)	(!memchr(string, '\0', sizeof(string)))

static struct pagelab_message *blank_message(char text[PAGELAB_MESSAGE_SIZE])
{
	return memset(text, 0, PAGELAB_MESSAGE_SIZE);
}

static int do_info(struct pagelab_client *client, union args *args)
{
	if (args->info.reserved)
		return -EINVAL;
	args->info.abi = PAGELAB_ABI;
	strscpy_pad(args->info.version, PAGELAB_VERSION, sizeof(args->info.version));
	return 0;
}

static int do_create(struct pagelab_client *client, union args *args)
{
	struct pagelab_create_args *create = &args->create;
	struct pagelab_message *why = blank_message(create->message);
	struct pagelab_kpool *kpool;
	int err;

	if (create->reserved || unterminated(create->pool))
		return -EINVAL;
	if (!capable(CAP_SYS_ADMIN))
		return pagelab_refuse(why, -EPERM, "only root can create a pool");

	kpool = pagelab_kpool_new(create, why);
	if (IS_ERR(kpool))
		return PTR_ERR(kpool);

	err = pagelab_pools_add(kpool);
	if (err == -EEXIST) {
		pagelab_refuse(why, err, "there already is a pool called '%s'", create->pool);
	} else if (err) {
		pagelab_refuse(why, err, "there can be at most %u pools", PAGELAB_MAX_POOLS);
	} else if (kpool->listing.temporary) {
		mutex_lock(&client->lock);
		list_add(&kpool->listing.creator_link, &client->created);
		mutex_unlock(&client->lock);
	}
	pagelab_kpool_put(kpool);
	return err;
}

static int do_remove(struct pagelab_client *client, union args *args)
{
	if (unterminated(args->remove.pool))
		return -EINVAL;
	return capable(CAP_SYS_ADMIN) ? pagelab_pools_remove(args->remove.pool) : -EPERM;
}

static bool lowers_max(const struct pagelab_region *region, const char *value)
{
	u32 most;

	return !kstrtou32(value, 10, &most) && most <= pagelab_region_max(region);
}

static int set_own_region(struct pagelab_client *client, const struct pagelab_set_args *set,
			  struct pagelab_message *why)
{
	struct pagelab_region *region = pagelab_client_lock_region(client);
	int err;

	if (!region)
		return pagelab_refuse(why, -ENXIO, "this fd has no region yet");
	if (lowers_max(region, set->value) || capable(CAP_SYS_ADMIN))
		err = pagelab_region_set(region, set->name, set->value, why);
	else
		err = pagelab_refuse(why, -EPERM, "only root can set max to anything but %u or less",
				     pagelab_region_max(region));
	pagelab_unlock_region(region);
	return err;
}

static int set_region(struct pagelab_pool *pool, const struct pagelab_set_args *set,
		      struct pagelab_message *why)
{
	struct pagelab_region *region;
	int err;

	mutex_lock(&pool->lock);
	pagelab_sweep(to_kpool(pool));
	region = xa_load(&pool->regions, set->region);
	if (region && !region->gone)
		err = pagelab_region_set(region, set->name, set->value, why);
	else
		err = pagelab_refuse(why, -ENOENT, "the pool '%s' has no region %u", pool->name,
				     set->region);
	mutex_unlock(&pool->lock);
	return err;
}

static int do_set(struct pagelab_client *client, union args *args)
{
	struct pagelab_set_args *set = &args->set;
	struct pagelab_message *why = blank_message(set->message);
	bool own = !set->pool[0];
	struct pagelab_kpool *kpool;
	int err;

	if (set->reserved || (own && set->region) || unterminated(set->pool) ||
	    unterminated(set->name) || unterminated(set->value))
		return -EINVAL;
	if (!(own && !strcmp(set->name, "max")) && !capable(CAP_SYS_ADMIN))
		return pagelab_refuse(why, -EPERM, "only root can change '%s'", set->name);
	if (own)
		return set_own_region(client, set, why);

	kpool = pagelab_pools_get(set->pool);
	if (IS_ERR(kpool))
		return pagelab_refuse(why, PTR_ERR(kpool), "there is no pool called '%s'", set->pool);
	if (set->region)
		err = set_region(&kpool->core, set, why);
	else
		err = pagelab_kpool_set(kpool, set->name, set->value, why);
	pagelab_kpool_put(kpool);
	return err;
}

static int report_module(const char *name, struct seq_buf *out)
{
	if (!strcmp(name, "pools"))
		pagelab_pools_report(out);
	else if (!strcmp(name, "policies"))
		pagelab_report_registry(PAGELAB_POLICIES, out);
	else if (!strcmp(name, "prefetchers"))
		pagelab_report_registry(PAGELAB_PREFETCHERS, out);
	else
		return -EINVAL;
	return 0;
}

static int make_report(struct pagelab_client *client, const struct pagelab_read_args *read,
		       struct seq_buf *out)
{
	struct pagelab_account *account;
	struct pagelab_kpool *kpool;
	int err;

	if (read->flags & PAGELAB_READ_ACCOUNT) {
		account = smp_load_acquire(&client->held);	/* see pagelab_account_open() */
		if (read->pool[0])
			return -EINVAL;
		return account ? pagelab_report_account(account, read->report, out) : -ENXIO;
	}
	if (!read->pool[0])
		return report_module(read->report, out);

	kpool = pagelab_pools_get(read->pool);
	if (IS_ERR(kpool))
		return PTR_ERR(kpool);
	err = pagelab_report_pool(kpool, read->report, out);
	pagelab_kpool_put(kpool);
	return err;
}

static int do_read(struct pagelab_client *client, union args *args)
{
	struct pagelab_read_args *read = &args->read;
	size_t size = min_t(u64, read->length, MAX_REPORT);
	struct seq_buf out;
	char *text;
	int err;

	if (unterminated(read->pool) || unterminated(read->report))
		return -EINVAL;
	if (!size)
		return -ENOSPC;
	text = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	if (!text)
		return -ENOMEM;

	seq_buf_init(&out, text, size);
	err = make_report(client, read, &out);
	if (!err && !seq_buf_buffer_left(&out))
		err = -ENOSPC;
	if (!err) {
		read->length = seq_buf_used(&out);
		text[read->length] = '\0';
		if (copy_to_user(u64_to_user_ptr(read->buffer), text, read->length + 1))
			err = -EFAULT;
	}
	kvfree(text);
	return err;
}

static int do_attach(struct pagelab_client *client, union args *args)
{
	struct pagelab_attach_args *attach = &args->attach;
	struct pagelab_store *file;
	int err;

	if (attach->reserved || unterminated(attach->pool))
		return -EINVAL;
	if (!(attach->flags & PAGELAB_ATTACH_FILE))
		return pagelab_client_attach(client, attach, NULL);
	if (attach->flags & PAGELAB_ATTACH_PRIVATE)
		return -EINVAL;

	file = pagelab_store_open_for_region(attach->file_fd);
	if (IS_ERR(file))
		return PTR_ERR(file);
	err = pagelab_client_attach(client, attach, file);
	if (err)
		pagelab_store_close(file);
	return err;
}

static int do_account(struct pagelab_client *client, union args *args)
{
	if (args->account.reserved || unterminated(args->account.pool))
		return -EINVAL;
	return pagelab_account_open(client, &args->account);
}

static int do_capture(struct pagelab_client *client, union args *args)
{
	struct pagelab_account *account = smp_load_acquire(&client->held);	/* see hold() */

	return account ? pagelab_follow_current(account) : -ENXIO;
}

static int do_advise(struct pagelab_client *client, union args *args)
{
	return args->advise.reserved ? -EINVAL : pagelab_advise_range(&args->advise);
}

static int step(struct pagelab_region *region, struct pagelab_step_args *args)
{
	struct pagelab_pool *pool = region->pool;

	if (pool->mode == PAGELAB_LIVE)
		return -EINVAL;
	if (args->flags & PAGELAB_STEP_ASK)
		return pagelab_region_may_run(region) ? 0 : -EAGAIN;

	pagelab_step(region, args->page);
	args->victim_page = pool->victim_region ? pool->victim_page : 0;
	args->victim_region = pool->victim_region;
	pool->victim_region = 0;
	return 0;
}

static int do_step(struct pagelab_client *client, union args *args)
{
	struct pagelab_region *region;
	int err;

	if (args->step.reserved || args->step.page >= PAGELAB_MAX_PAGES)
		return -EINVAL;
	region = pagelab_client_lock_region(client);
	if (!region)
		return -ENXIO;
	err = step(region, &args->step);
	pagelab_unlock_region(region);
	return err;
}

/**
 * struct command - one ioctl
 * @run: carries it out
 * @size: of its argument
 * @flags: those that it knows
 * @answers: its argument is copied back, even if it fails
 */
struct command {
	int (*run)(struct pagelab_client *client, union args *args);
	u32 size;
	u32 flags;
	bool answers;
};

#define COMMAND(number, name, flags, answers) \
	[_IOC_NR(number)] = { do_##name, sizeof(struct pagelab_##name##_args), flags, answers }

static const struct command commands[] = {
	COMMAND(PAGELAB_INFO, info, 0, true),
	COMMAND(PAGELAB_CREATE, create,
		PAGELAB_CREATE_TEMPORARY | PAGELAB_CREATE_EXACT | PAGELAB_CREATE_STORE, true),
	COMMAND(PAGELAB_REMOVE, remove, 0, false),
	COMMAND(PAGELAB_SET, set, 0, true),
	COMMAND(PAGELAB_READ, read, PAGELAB_READ_ACCOUNT, true),
	COMMAND(PAGELAB_ATTACH, attach, PAGELAB_ATTACH_PRIVATE | PAGELAB_ATTACH_FILE, true),
	COMMAND(PAGELAB_ACCOUNT, account, 0, true),
	COMMAND(PAGELAB_ADVISE, advise, 0, false),
	COMMAND(PAGELAB_STEP, step, PAGELAB_STEP_ASK, true),
	COMMAND(PAGELAB_CAPTURE, capture, 0, false),
};

static int copy_args(const struct command *command, union args *args, u32 __user *user)
{
	u32 size;
	int err;

	if (get_user(size, user))
		return -EFAULT;
	if (size < command->size)
		return -EINVAL;
	if (size > PAGE_SIZE)
		return -E2BIG;
	err = copy_struct_from_user(args, command->size, user, size);
	return err ?: args->flags & ~command->flags ? -EINVAL : 0;
}

long pagelab_ioctl(struct file *file, unsigned int number, unsigned long arg)
{
	unsigned int nr = number - PAGELAB_INFO;
	void __user *user = (void __user *)arg;
	const struct command *command;
	union args args;
	int err;

	if (nr >= ARRAY_SIZE(commands))
		return -ENOTTY;
	command = &commands[array_index_nospec(nr, ARRAY_SIZE(commands))];
	err = copy_args(command, &args, user);
	if (err)
		return err;

	err = command->run(file->private_data, &args);
	if (command->answers && copy_to_user(user, &args, command->size))
		return err ?: -EFAULT;
	return err;
}
