/* SPDX-License-Identifier: GPL-2.0 */
/* The built-in policies and prefetchers.  Kbuild makes the lists from the names of their files. */
#ifndef PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H
#define PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H

#include <pagelab/policy.h>
#include <pagelab/prefetch.h>

extern const struct pagelab_policy_type PAGELAB_POLICY_DECLARATORS;
extern const struct pagelab_prefetcher_type PAGELAB_PREFETCHER_DECLARATORS;

#endif /* PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H */
