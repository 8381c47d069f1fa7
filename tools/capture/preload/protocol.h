/* SPDX-License-Identifier: GPL-2.0 */
/* What "pagelab run" and its preload library agree on. */
#ifndef PAGELAB_PRELOAD_PROTOCOL_H
#define PAGELAB_PRELOAD_PROTOCOL_H

#define PRELOAD_LIBRARY		"libpagelab-preload.so"
#define PRELOAD_ALLOCATOR	"libjemalloc.so.2"

/* In the environment. Without a pool, the library captures nothing. */
#define ENV_POOL	"PAGELAB_RUN_POOL"
#define ENV_ACCOUNT	"PAGELAB_RUN_ACCOUNT"
/* An abstract datagram socket, for warnings: the program's stderr could be any file. */
#define ENV_SOCKET	"PAGELAB_RUN_SOCKET"

#define WARNING_SIZE	512

#endif
