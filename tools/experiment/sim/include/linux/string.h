/* SPDX-License-Identifier: GPL-2.0 */
/* The C library's strings, and the kernel's additions. */
#ifndef PAGELAB_SIM_LINUX_STRING_H
#define PAGELAB_SIM_LINUX_STRING_H

#include <string.h>
#include <linux/types.h>

/* Returns the length copied, or -E2BIG if @from had to be cut short. */
ssize_t strscpy(char *to, const char *from, size_t size);

#endif
