/* SPDX-License-Identifier: GPL-2.0 */
/* A long-term pin: io_uring's registered buffer, which the kernel reaches without a PTE. */
#ifndef SELFTESTS_RING_H
#define SELFTESTS_RING_H

struct ring;

/* NULL if this kernel registers no memory that has a file, as Linux 6.1 does not. */
struct ring *ring_pin(char *memory, long length);
/* Have the kernel fill the whole buffer from @data, or copy it there. */
void ring_put(struct ring *ring, const char *data);
void ring_get(struct ring *ring, char *data);
void ring_unpin(struct ring *ring);

#endif /* SELFTESTS_RING_H */
