/* SPDX-License-Identifier: GPL-2.0 */
/* Small files, such as the kernel's settings, and checks on those that a user names. */
#ifndef PAGELAB_LIB_FILES_H
#define PAGELAB_LIB_FILES_H

#include "lib/util.h"

/* @dir is as for openat().  False, with errno set, on failure.  Safe in a signal handler. */
bool read_text(int dir, const char *path, char *text, size_t size);
bool write_text(int dir, const char *path, const char *text);

/* The number in the line "@name NUMBER" of @text, or 0 if there is none. */
u64 named_number(const char *text, const char *name);

/* The machine's MemAvailable. */
u64 available_pages(void);

/* Dies unless @path could be written.  It is left as it is. */
void check_writable(const char *path);

/* Else the next file to be opened could become our stderr.  Children still find them closed. */
void occupy_standard_fds(void);

#endif
