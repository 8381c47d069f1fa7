// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps data in each kind of private memory at once, and stirs it.
 *
 * usage: everywhere [overflow | use-after-free | leak]
 *
 * An argument names a bug for a sanitizer to find.  Its victim is allocated before the
 * stirring, so that what the sanitizer knows of it has been paged out.
 */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORDS		(128 * 1024)
#define NODES		1024
#define PASSES		2
#define VICTIM_BYTES	100

struct node {
	struct node *next;
	uint64_t words[WORDS / NODES];
};

static uint64_t initialized[WORDS] = { 1, 2, 3 };
static uint64_t zeroed[WORDS];
static uint64_t *large;
/* It stays allocated, and only this reaches it: a leak check has to read all of it back. */
static struct node *list;
static char *volatile victim;
static uint64_t state = 1;

static void stir(uint64_t *words, size_t nr)
{
	for (size_t i = 0; i < nr; i++) {
		state = state * 6364136223846793005 + words[i] + 1;
		words[i] = state;
	}
}

static void *stir_all(void *main_stack)
{
	uint64_t own_stack[WORDS] = {};

	for (int pass = 0; pass < PASSES; pass++) {
		stir(initialized, WORDS);
		stir(zeroed, WORDS);
		stir(large, WORDS);
		for (struct node *node = list; node; node = node->next)
			stir(node->words, WORDS / NODES);
		stir(main_stack, WORDS);
		stir(own_stack, WORDS);
	}
	return NULL;
}

static void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		abort();
	return memory;
}

int main(int argc, char **argv)
{
	const char *bug = argc > 1 ? argv[1] : "";
	uint64_t stack[WORDS] = {};
	pthread_t thread;

	victim = allocate(VICTIM_BYTES);
	if (!strcmp(bug, "use-after-free"))
		free(victim);
	large = allocate(WORDS * sizeof(*large));
	for (int i = 0; i < NODES; i++) {
		struct node *node = allocate(sizeof(*node));

		node->next = list;
		list = node;
	}

	if (pthread_create(&thread, NULL, stir_all, stack) || pthread_join(thread, NULL))
		abort();
	printf("%016" PRIx64 "\n", state);
	fflush(stdout);

	if (!strcmp(bug, "leak"))
		victim = NULL;
	else
		victim[strcmp(bug, "overflow") ? 0 : VICTIM_BYTES] = 1;
	return 0;
}
