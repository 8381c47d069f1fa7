/* SPDX-License-Identifier: GPL-2.0 */
/* Time, text, files and other small things that tests need. */
#ifndef SELFTESTS_UTIL_H
#define SELFTESTS_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <unistd.h>

#define PAGE		((long)getpagesize())
/* For the size of an array that has to be a constant. */
#define LARGEST_PAGE	65536L
/* For what has to fit the machine or its disk, whatever the size of a page. */
#define MIB_PAGES	((1L << 20) / PAGE)
#define PATIENCE_MS	120000

#define PRINTF(n)	__attribute__((format(printf, n, n + 1)))

/* Fail the test, and print errno too. */
_Noreturn void die(const char *format, ...) PRINTF(1);

/* For steps that only prepare a test. */
#define must(condition) ((condition) ? (void)0 : die("%s:%d: %s", __FILE__, __LINE__, #condition))

/* Poll until @condition holds.  False if it still does not after PATIENCE_MS. */
#define eventually(condition) ({					\
	long deadline__ = now_ms() + PATIENCE_MS;			\
	bool holds__;							\
									\
	while (!(holds__ = (condition)) && now_ms() < deadline__)	\
		sleep_ms(10);						\
	holds__;							\
})

/* A system call's result, or -errno. */
long or_errno(long result);

/* @enough repetitions show what a test is about.  "make test-all" does more, to look for races. */
long repeats(long enough);

long now_ms(void);
void sleep_ms(long ms);
/* From 0 to @limit - 1.  Any value of *@state is a good seed. */
long random_below(uint64_t *state, long limit);
/* Zeros that children share. */
void *shared_alloc(size_t size);
/* A sparse file in memory. */
int memory_file(long pages);

/* Copy 8 bytes in as few instructions as can be.  On x86 it is one, which can need four pages. */
static inline void copy_word(void *to, const void *from)
{
#ifdef __x86_64__
	asm volatile("movsq" : "+D"(to), "+S"(from) : : "memory");
#else
	struct word { uint64_t value; } __attribute__((__packed__, __may_alias__));

	((volatile struct word *)to)->value = ((const volatile struct word *)from)->value;
#endif
}

char *text_of(const char *format, ...) PRINTF(1);
char *read_text(const char *path);
int try_write_text(const char *path, const char *text);
/* The number on the line that starts with @name, as in memory.stat or /proc/meminfo. */
long field(const char *text, const char *name);
long count_matches(const char *text, const char *wanted);
long meminfo_pages(const char *name);

/* Run a command, which has to succeed, and return its output. */
char *shell(const char *format, ...) PRINTF(1);
/* Become the user "nobody". */
void drop_root(void);

#endif /* SELFTESTS_UTIL_H */
