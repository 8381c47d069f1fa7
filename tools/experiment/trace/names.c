// SPDX-License-Identifier: GPL-2.0
/* Numbers the names of pages as they first appear. */
#include <ctype.h>
#include <search.h>
#include <string.h>

#include "experiment/trace/names.h"
#include "lib/alloc.h"
#include "lib/message.h"

static int compare(const struct name *a, const struct name *b,
		   int (*compare_text)(const char *, const char *, size_t))
{
	if (a->spelling.length != b->spelling.length)
		return a->spelling.length < b->spelling.length ? -1 : 1;
	return compare_text(a->spelling.text, b->spelling.text, a->spelling.length);
}

static int compare_exact(const void *a, const void *b)
{
	return compare(a, b, strncmp);
}

static int compare_any_case(const void *a, const void *b)
{
	return compare(a, b, strncasecmp);
}

static struct name *add_name(struct names *names, struct span word)
{
	struct name *name = xcalloc(1, sizeof(*name) + word.length + 1);

	name->spelling.text = memcpy(name + 1, word.text, word.length);
	name->spelling.length = word.length;
	name->page = names->count;
	if (names->count == names->capacity) {
		names->capacity = 2 * names->capacity ?: 64;
		names->by_page = xreallocarray(names->by_page, names->capacity, sizeof(name));
	}
	names->by_page[names->count++] = name;
	return name;
}

const struct name *names_lookup(struct names *names, struct span word)
{
	struct name key = { .spelling = word };
	struct name **slot;

	slot = tsearch(&key, &names->tree, names->exact_case ? compare_exact : compare_any_case);
	if (!slot)
		die("out of memory");
	if (*slot == &key)
		*slot = add_name(names, word);
	return *slot;
}

/* FNV-1a. */
u64 names_hash(const struct names *names, struct span word)
{
	u64 hash = 0xcbf29ce484222325ULL;

	for (size_t i = 0; i < word.length; i++) {
		u8 byte = word.text[i];

		hash = (hash ^ (names->exact_case ? byte : tolower(byte))) * 0x100000001b3ULL;
	}
	return hash;
}

void names_free(struct names *names)
{
	tdestroy(names->tree, free);
	free(names->by_page);
}
