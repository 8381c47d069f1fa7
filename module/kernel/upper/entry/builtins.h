/* SPDX-License-Identifier: GPL-2.0 */
/* The built-in policies.  Kbuild makes both lists from the names of their files. */
#ifndef PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H
#define PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H

#include <pagelab/policy.h>

extern const struct pagelab_policy_type PAGELAB_BUILTIN_DECLARATORS;

#endif /* PAGELAB_KERNEL_UPPER_ENTRY_BUILTINS_H */
