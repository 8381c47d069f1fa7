// SPDX-License-Identifier: GPL-2.0
/* Puts a pool's size, policy and allocation into words, with their changes. */
#include "lib/message.h"
#include "view/report/recording.h"

#define VALUES_SHOWN	6

/* A pool gets its settings one by one, so it passes through some that nothing ran under. */
static bool is_worth_telling(const struct pool_record *pool, const struct setup *setup)
{
	return setup->used || setup == &pool->setups.at[pool->setups.count - 1] ||
	       !pool->regions.count;
}

static void put_values(FILE *out, const struct pool_record *pool, enum setup_item item)
{
	const char *latest = NULL;
	size_t count = 0;

	vector_for_each(setup, &pool->setups) {
		if (!is_worth_telling(pool, setup) || (latest && !strcmp(latest, setup->item[item])))
			continue;
		latest = setup->item[item];
		if (++count < VALUES_SHOWN)
			fprintf(out, "%s%s", count > 1 ? " then " : "", latest);
	}
	if (count > VALUES_SHOWN)
		fprintf(out, " then (%zu more)", count - VALUES_SHOWN);
	if (count >= VALUES_SHOWN)
		fprintf(out, " then %s", latest);
}

char *describe_setups(const struct pool_record *pool)
{
	size_t size;
	char *text;
	FILE *out;

	if (!pool->setups.count)
		return NULL;
	out = open_memstream(&text, &size);
	if (!out)
		die("out of memory");
	put_values(out, pool, SETUP_FRAMES);
	fputs(" frames, policy ", out);
	put_values(out, pool, SETUP_POLICY);
	fputs(", allocation ", out);
	put_values(out, pool, SETUP_ALLOCATION);
	if (fclose(out))
		die("out of memory");
	return text;
}
