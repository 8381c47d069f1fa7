/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's log is standard error. */
#ifndef PAGELAB_SIM_LINUX_PRINTK_H
#define PAGELAB_SIM_LINUX_PRINTK_H

#include <stdio.h>

#define pr_err(...)			fprintf(stderr, __VA_ARGS__)
#define pr_warn(...)			pr_err(__VA_ARGS__)
#define pr_info(...)			pr_err(__VA_ARGS__)
#define pr_err_ratelimited(...)		pr_err(__VA_ARGS__)
#define pr_warn_ratelimited(...)	pr_err(__VA_ARGS__)
#define pr_debug(...)			((void)sizeof(pr_err(__VA_ARGS__)))

#endif
