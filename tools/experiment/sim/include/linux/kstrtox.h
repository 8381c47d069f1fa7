/* SPDX-License-Identifier: GPL-2.0 */
/* Strict conversion of text to numbers.  Each returns 0, -EINVAL or -ERANGE. */
#ifndef PAGELAB_SIM_LINUX_KSTRTOX_H
#define PAGELAB_SIM_LINUX_KSTRTOX_H

#include <linux/types.h>

int kstrtou64(const char *text, unsigned int base, u64 *value);
int kstrtou32(const char *text, unsigned int base, u32 *value);

#endif
