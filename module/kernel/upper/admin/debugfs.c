// SPDX-License-Identifier: GPL-2.0
/* A directory for each pool.  A file's name says which report or setting it is. */
#include <linux/debugfs.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include "core/replace/registry.h"
#include "kernel/upper/admin/admin.h"

static struct dentry *root;

static const char *name_of(const struct file *file)
{
	return file->f_path.dentry->d_name.name;
}

static int report_show(struct seq_file *file, void *unused)
{
	struct seq_buf out;
	size_t size;
	char *text;
	int err;

	size = seq_get_buf(file, &text);
	seq_buf_init(&out, text, size);
	err = pagelab_report_pool(file->private, name_of(file->file), &out);
	seq_commit(file, seq_buf_has_overflowed(&out) ? -1 : seq_buf_used(&out));
	return err;
}
DEFINE_SHOW_ATTRIBUTE(report);

static int setting_show(struct seq_file *file, void *unused)
{
	struct pagelab_kpool *kpool = file->private;
	char value[PAGELAB_SETTING_SIZE];
	int err;

	mutex_lock(&kpool->core.lock);
	err = pagelab_pool_get(&kpool->core, name_of(file->file), value);
	mutex_unlock(&kpool->core.lock);
	if (!err)
		seq_printf(file, "%s\n", value);
	return err;
}

static int setting_open(struct inode *inode, struct file *file)
{
	return single_open(file, setting_show, inode->i_private);
}

static ssize_t setting_write(struct file *file, const char __user *user, size_t length, loff_t *pos)
{
	struct pagelab_kpool *kpool = file_inode(file)->i_private;
	char value[PAGELAB_SETTING_SIZE] = "";
	struct pagelab_message why = {};
	int err;

	if (length >= sizeof(value))
		return -EINVAL;
	if (copy_from_user(value, user, length))
		return -EFAULT;

	err = pagelab_kpool_set(kpool, name_of(file), strim(value), &why);
	/* write() can only give a number. */
	if (err && why.text[0])
		pr_info_ratelimited("pagelab: pool %s: %*pEp\n", kpool->core.name,
				    (int)strlen(why.text), why.text);
	return err ?: length;
}

static const struct file_operations setting_fops = {
	.owner		= THIS_MODULE,
	.open		= setting_open,
	.read		= seq_read,
	.write		= setting_write,
	.llseek		= seq_lseek,
	.release	= single_release,
};

static void add_setting(struct pagelab_kpool *kpool, const char *name)
{
	debugfs_create_file(name, 0644, kpool->listing.settings_dir, kpool, &setting_fops);
}

static void remove_setting(struct pagelab_kpool *kpool, const char *name)
{
	debugfs_lookup_and_remove(name, kpool->listing.settings_dir);
}

static void visit_tunables(struct pagelab_kpool *kpool, const struct pagelab_policy_type *type,
			   void (*action)(struct pagelab_kpool *kpool, const char *name))
{
	const struct pagelab_tunable *tunable;
	char name[PAGELAB_SETTING_SIZE];

	pagelab_for_each_tunable(type, tunable) {
		snprintf(name, sizeof(name), "%s.%s", type->name, tunable->name);
		action(kpool, name);
	}
}

void pagelab_debugfs_add_policy(struct pagelab_kpool *kpool, const struct pagelab_policy_type *type)
{
	visit_tunables(kpool, type, add_setting);
}

void pagelab_debugfs_remove_policy(struct pagelab_kpool *kpool,
				   const struct pagelab_policy_type *type)
{
	visit_tunables(kpool, type, remove_setting);
}

void pagelab_debugfs_add_pool(struct pagelab_kpool *kpool)
{
	struct pagelab_registration entry;
	u32 n;

	kpool->listing.dir = debugfs_create_dir(kpool->core.name, root);
	debugfs_create_file("stat", 0444, kpool->listing.dir, kpool, &report_fops);
	debugfs_create_file("regions", 0444, kpool->listing.dir, kpool, &report_fops);
	debugfs_create_file("curves", 0444, kpool->listing.dir, kpool, &report_fops);
	debugfs_create_file("latency", 0444, kpool->listing.dir, kpool, &report_fops);

	kpool->listing.settings_dir = debugfs_create_dir("settings", kpool->listing.dir);
	for (n = 0; n < PAGELAB_NR_SETTINGS; n++)
		add_setting(kpool, pagelab_settings[n].spec.name);
	for (n = 0; n < PAGELAB_MAX_POLICIES; n++) {
		if (!pagelab_registry_get(n, &entry))
			continue;
		pagelab_debugfs_add_policy(kpool, entry.type);
		pagelab_registry_put(&entry);
	}
}

/* Waits for those who are reading or writing the files. */
void pagelab_debugfs_remove_pool(struct pagelab_kpool *kpool)
{
	debugfs_remove(kpool->listing.dir);
}

void __init pagelab_debugfs_init(void)
{
	root = debugfs_create_dir("pagelab", NULL);
}

void pagelab_debugfs_exit(void)
{
	debugfs_remove(root);
}
