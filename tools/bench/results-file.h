/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark's results as a JSON file.  docs/benchmarks.md gives the format. */
#ifndef PAGELAB_BENCH_RESULTS_FILE_H
#define PAGELAB_BENCH_RESULTS_FILE_H

#include "bench/figures.h"

void results_put_json(const struct results *results, const char *policy, FILE *out);
/* Adds the rows in @path, if it exists.  Dies unless they are of this kernel and @policy. */
void results_load_json(struct results *results, const char *policy, const char *path);

#endif
