// SPDX-License-Identifier: GPL-2.0
/* Follows one pool's pagelab_fault events, in a tracefs instance of its own. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <kbuffer.h>
#include <tracefs.h>
#include <unistd.h>

#include "capture/record/fault-events.h"
#include "lib/alloc.h"
#include "lib/clock.h"
#include "lib/message.h"

#define SYSTEM		"pagelab"
#define EVENT		"pagelab_fault"
#define INSTANCE_NAME	"pagelab-record-%d"
/* The tracepoint's number for "zero". */
#define KIND_ZERO	2

struct fault_log {
	struct tracefs_instance *instance;
	int free_buffer;
	struct tep_handle *tep;
	struct kbuffer *parser;
	void *block;		/* a page of the ring buffer */
	int event_id;
	struct tep_format_field *region, *page, *kind, *write;
	struct fault *faults;
	size_t count, capacity;
	size_t delivered;	/* by the last read */
	bool stopped;
};

/* A recorder that is killed leaves its instance behind. */
static int remove_if_abandoned(const char *name, void *unused)
{
	struct tracefs_instance *instance;
	int pid;

	if (sscanf(name, INSTANCE_NAME, &pid) != 1 || pid <= 0 ||
	    (pid != getpid() && !(kill(pid, 0) && errno == ESRCH)))
		return 0;
	instance = tracefs_instance_alloc(NULL, name);
	if (instance)
		tracefs_instance_destroy(instance);
	tracefs_instance_free(instance);
	return 0;
}

static struct fault_log *open_log;

static void close_at_exit(void)
{
	if (open_log)
		fault_log_close(open_log);
}

static struct tep_format_field *find_field(struct tep_event *event, const char *name)
{
	struct tep_format_field *field = tep_find_field(event, name);

	if (!field)
		die("the event %s has no field '%s'", EVENT, name);
	return field;
}

static void learn_format(struct fault_log *log)
{
	static const char *const systems[] = { SYSTEM, NULL };
	struct tep_event *event;

	log->tep = tracefs_local_events_system(NULL, systems);
	event = log->tep ? tep_find_event_by_name(log->tep, SYSTEM, EVENT) : NULL;
	if (!event)
		die("tracefs has no event %s", EVENT);
	log->parser = tep_kbuffer(log->tep);
	if (!log->parser)
		die("cannot parse tracefs's buffers: %m");
	log->block = xcalloc(1, getpagesize());
	log->event_id = event->id;
	log->region = find_field(event, "region");
	log->page = find_field(event, "page");
	log->kind = find_field(event, "kind");
	log->write = find_field(event, "write");
}

static void configure(struct fault_log *log, const char *file, const char *value)
{
	if (tracefs_instance_file_write(log->instance, file, value) < 0)
		die("cannot set tracefs's %s to %s: %m", file, value);
}

struct fault_log *fault_log_open(const char *pool, u64 buffer_bytes)
{
	struct fault_log *log;
	char text[64];

	if (!tracefs_tracing_dir())
		die("cannot find tracefs; mount it with 'mount -t tracefs none /sys/kernel/tracing'");
	tracefs_instances_walk(remove_if_abandoned, NULL);

	log = xcalloc(1, sizeof(*log));
	snprintf(text, sizeof(text), INSTANCE_NAME, getpid());
	log->instance = tracefs_instance_create(text);
	if (!log->instance)
		die("cannot create the tracefs instance %s: %m", text);
	/* However we end, closing this file frees the buffers. */
	log->free_buffer = tracefs_instance_file_open(log->instance, "free_buffer",
						      O_WRONLY | O_CLOEXEC);
	open_log = log;
	atexit(close_at_exit);

	learn_format(log);
	configure(log, "options/disable_on_free", "1");
	configure(log, "trace_clock", "mono");
	snprintf(text, sizeof(text), "%llu", buffer_bytes >> 10);
	configure(log, "buffer_size_kb", text);
	snprintf(text, sizeof(text), "pool == \"%s\"", pool);
	configure(log, "events/" SYSTEM "/" EVENT "/filter", text);
	configure(log, "events/" SYSTEM "/" EVENT "/enable", "1");
	return log;
}

void fault_log_close(struct fault_log *log)
{
	open_log = NULL;
	close(log->free_buffer);
	tracefs_instance_destroy(log->instance);
	tracefs_instance_free(log->instance);
	if (log->parser)
		kbuffer_free(log->parser);
	tep_free(log->tep);
	free(log->block);
	free(log->faults);
	free(log);
}

static u64 read_field(struct tep_format_field *field, const struct tep_record *record)
{
	unsigned long long value = 0;

	tep_read_number_field(field, record->data, &value);
	return value;
}

static void add_event(struct fault_log *log, struct tep_record *record)
{
	if (tep_data_type(log->tep, record) != log->event_id)
		return;
	if (log->count == log->capacity) {
		log->capacity = 2 * log->capacity ?: 4096;
		log->faults = xreallocarray(log->faults, log->capacity, sizeof(*log->faults));
	}
	log->faults[log->count++] = (struct fault){
		.time = record->ts,
		.region = read_field(log->region, record),
		.page = read_field(log->page, record),
		.write = read_field(log->write, record),
		.zero = read_field(log->kind, record) == KIND_ZERO,
	};
}

/*
 * Not tracefs_iterate_raw_events(): since libtracefs 1.8 it maps the buffer anew in each call,
 * and events go missing. Whatever a failed read misses is counted as lost in the end.
 */
static void read_cpu(struct fault_log *log, int cpu)
{
	struct tep_record record = {};
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "per_cpu/cpu%d/trace_pipe_raw", cpu);
	fd = tracefs_instance_file_open(log->instance, path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return;
	while (read(fd, log->block, getpagesize()) > 0 &&
	       !kbuffer_load_subbuffer(log->parser, log->block)) {
		for (record.data = kbuffer_read_event(log->parser, &record.ts); record.data;
		     record.data = kbuffer_next_event(log->parser, &record.ts))
			add_event(log, &record);
	}
	close(fd);
}

static int compare_times(const void *left, const void *right)
{
	const struct fault *a = left, *b = right;

	return (a->time > b->time) - (a->time < b->time);
}

size_t fault_log_read(struct fault_log *log, const struct fault **faults)
{
	/* Later events wait: a CPU that was read first may yet have older ones. */
	u64 horizon = log->stopped ? U64_MAX : (u64)(monotonic_seconds() * 1e9);

	log->count -= log->delivered;
	if (log->count)
		memmove(log->faults, log->faults + log->delivered, log->count * sizeof(**faults));
	for (int cpu = sysconf(_SC_NPROCESSORS_CONF) - 1; cpu >= 0; cpu--)
		read_cpu(log, cpu);
	if (log->count)
		qsort(log->faults, log->count, sizeof(**faults), compare_times);

	log->delivered = log->count;
	while (log->delivered && log->faults[log->delivered - 1].time > horizon)
		log->delivered--;
	*faults = log->faults;
	return log->delivered;
}

void fault_log_stop(struct fault_log *log)
{
	tracefs_trace_off(log->instance);
	log->stopped = true;
}
