// SPDX-License-Identifier: GPL-2.0
/* A command whose memory is in a pool, with all that it starts. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/run/job.h"
#include "lib/clock.h"
#include "lib/files.h"
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/trouble.h"

/* Arguments and environment always stay outside, and are more than a tenth of a tiny program. */
#define OUTSIDE_ALLOWANCE 32

void job_prepare(struct job *job, char **argv)
{
	if (!argv[0])
		die_usage("give a command to run, after '--'");
	*job = (struct job){ .argv = argv };
	occupy_standard_fds();
}

static bool enter_pool(void *data)
{
	struct pagelab_capture_args args = { .size = sizeof(args) };
	const struct job *job = data;

	if (ioctl(job->account_fd, PAGELAB_CAPTURE, &args)) {
		if (errno == EOPNOTSUPP)
			report("cannot capture programs: that takes x86-64 or arm64, and a kernel with CONFIG_TRACEPOINTS");
		else
			report("cannot capture %s: %m", job->argv[0]);
		return false;
	}
	return user_become(job->user);
}

void job_start(struct job *job)
{
	u32 account;

	job->account_fd = pool_open_account(job->pool.name, &account);
	if (setenv("PAGELAB_RUN_POOL", job->pool.name, true))
		die("out of memory");
	job->started = monotonic_seconds();
	proxy_start(&job->child, job->argv, enter_pool, job);
}

static void __printf(2, 3) add_warning(struct job *job, const char *format, ...)
{
	char **text = &job->warnings[job->nr_warnings++];
	va_list args;

	va_start(args, format);
	if (vasprintf(text, format, args) < 0)
		die("out of memory");
	va_end(args);
	report("warning: %s", *text);
}

static void warn_of_escapes(struct job *job)
{
	u64 outside = field_u64(job->stat, "outside_peak");
	u64 all = outside + field_u64(job->stat, "footprint_peak");
	u64 uncaptured = field_u64(job->stat, "uncaptured");

	if (uncaptured)
		add_warning(job, "%llu of the programs ran outside the pool. It takes none that is 32-bit, none that is setuid unless root runs it, and none past %u regions.",
			    uncaptured, PAGELAB_MAX_REGIONS);
	if (field_u64(job->stat, "unseen_advice"))
		add_warning(job, "the command gave advice through io_uring, which the pool cannot follow. If that was MADV_DONTNEED, the pages kept their data, and its results may be wrong.");
	if (outside > OUTSIDE_ALLOWANCE && outside * 10 > all)
		add_warning(job, "%.0f%% of the private memory (%.1f MiB) stayed outside the pool, so it was neither paged nor counted.",
			    100.0 * outside / all, in_mib(outside));
}

u64 job_faults(const struct job *job)
{
	return field_u64(job->stat, "fault_zero") + field_u64(job->stat, "fault_minor") +
	       field_u64(job->stat, "fault_rescue") + field_u64(job->stat, "fault_major");
}

bool job_finish(struct job *job)
{
	job->seconds = monotonic_seconds() - job->started;
	job->stat = device_read_account(job->account_fd, "stat");
	job->latency = device_read_account(job->account_fd, "latency");

	warn_of_escapes(job);
	report_failed_faults("warning: ", job->stat);
	warn_of_pressure(field_counter(job->stat, "evicted_pressure"));
	warn_of_bypass(field_counter(job->stat, "policy_bypassed"));
	return job_faults(job);
}

int job_exit(struct job *job, bool failed)
{
	free(job->stat);
	free(job->latency);
	while (job->nr_warnings)
		free(job->warnings[--job->nr_warnings]);
	close(job->account_fd);
	close(job->pool.fd);
	return proxy_pass_status(&job->child) ?: failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
