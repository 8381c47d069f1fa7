// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "kselftest.h"
#include "lib/kernel.h"
#include "lib/util.h"

bool kernel_has(const char *option)
{
	static const char *config;
	char line[128];

	if (!config) {
		must(getenv("PAGELAB_KCONFIG"));
		config = read_text(getenv("PAGELAB_KCONFIG"));
	}
	snprintf(line, sizeof(line), "\nCONFIG_%s=", option);
	return strstr(config, line);
}

void need(const char *option)
{
	if (!kernel_has(option))
		skip_test(text_of("this kernel has no CONFIG_%s", option));
}

__attribute__((__weak__)) void skip_test(const char *reason)
{
	fprintf(stderr, "# %s\n", reason);
	_exit(KSFT_SKIP);
}
