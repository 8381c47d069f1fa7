/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Creates, changes and joins the module's pools. Each function succeeds or dies.
 *
 *	pool_create_temporary(&pool, "replay", &options);
 *	region = pool_attach(pool.name, 0, &id);	... mmap it, use it ...
 *	stat = device_read(pool.fd, pool.name, "stat");
 *	close(region);
 *	close(pool.fd);
 */
#ifndef PAGELAB_POOL_POOL_H
#define PAGELAB_POOL_POOL_H

#include "pool/device.h"
#include "pool/pool-options.h"

struct live_pool {
	int fd;
	char name[PAGELAB_NAME_SIZE];
};

/* Opens the device, to work on a pool that is supposed to exist. */
void pool_open(struct live_pool *pool, const char *name);

/* A failure leaves no pool behind, and the store as it was. */
void pool_create(struct live_pool *pool, const char *name, const struct pool_options *options);

/* Named PREFIX-PID. It goes once @pool->fd is closed and its last region has gone. */
void pool_create_temporary(struct live_pool *pool, const char *prefix,
			   const struct pool_options *options);

void pool_remove(const struct live_pool *pool);

/* Changes the pool, or if @region is not 0, that region. Stops at the first refusal. */
void pool_change(const struct live_pool *pool, u32 region, const struct pool_options *options);

/* Returns the fd of a new region. @account may be 0, and @region NULL. */
int pool_attach(const char *name, u32 account, u32 *region);

/* The same, of one that fork() copies. */
int pool_attach_private(const char *name);

/* A value from the report "stat". */
u64 pool_stat(const struct live_pool *pool, const char *name);

/* Returns an fd that holds a new account, for device_read_account(). */
int pool_open_account(const char *name, u32 *account);

#endif
