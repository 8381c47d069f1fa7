// SPDX-License-Identifier: GPL-2.0
/* Tells the user what went wrong in a pool, and what to do. */
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/trouble.h"

static const struct cause {
	const char *counter;
	const char *text;
} causes[] = {
	{ "failed_store_full", "the store is full. Give a larger --store-size." },
	{ "failed_pinned",
	  "every frame was pinned for I/O, locked or promised. Give a larger --memory." },
	{ "failed_machine",
	  "the machine is out of memory. Free some, or evict to a disk with --store." },
	{ "failed_cgroup",
	  "the memory cgroup is full, and none of its frames could go. Raise its memory.max." },
};

bool report_failed_faults(const char *prefix, const char *stat)
{
	u64 total = field_u64(stat, "failed_faults"), rest = total;

	for (size_t n = 0; n < ARRAY_SIZE(causes); n++) {
		u64 failed = field_counter(stat, causes[n].counter);

		if (failed)
			report("%s%llu of the faults failed: %s", prefix, failed, causes[n].text);
		rest -= failed;
	}
	if (rest)
		report("%s%llu of the faults failed: 'dmesg' has the cause.", prefix, rest);
	return total;
}

void warn_of_pressure(u64 pages)
{
	if (pages)
		report("warning: %llu pages were evicted because %s, so the pool was smaller than its limit",
		       pages, "the machine or a cgroup ran out of memory");
}

void warn_of_bypass(u64 victims)
{
	if (victims)
		report("warning: the core's own clock chose %llu victims, as a global policy cannot be asked for one region's page\n"
		       "Under any other allocation, such as 'equal', each region has a policy of its own.",
		       victims);
}
