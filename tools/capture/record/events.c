// SPDX-License-Identifier: GPL-2.0
/* Follows what happens to one pool's pages, in a tracefs instance of its own. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <kbuffer.h>
#include <tracefs.h>
#include <unistd.h>

#include "capture/record/events.h"
#include "lib/alloc.h"
#include "lib/clock.h"
#include "lib/message.h"

#define SYSTEM		"pagelab"
#define INSTANCE_NAME	"pagelab-record-%d"

static const char *const event_names[NR_EVENT_TYPES] = {
	[EVENT_FAULT]		= "pagelab_fault",
	[EVENT_MODIFIED]	= "pagelab_modified",
	[EVENT_DISCARD]		= "pagelab_discard",
	[EVENT_FORK]		= "pagelab_fork",
};

/* A field that the tracepoint lacks is NULL. */
struct event_format {
	int id;
	struct tep_format_field *region, *page, *nr_pages, *parent, *write;
};

struct event_log {
	struct tracefs_instance *instance;
	int free_buffer;
	struct tep_handle *tep;
	struct kbuffer *parser;
	void *block;		/* a page of the ring buffer */
	struct event_format formats[NR_EVENT_TYPES];
	u64 serial;
	struct event *events;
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

static struct event_log *open_log;

static void close_at_exit(void)
{
	if (open_log)
		event_log_close(open_log);
}

static struct event_format find_format(struct tep_handle *tep, const char *name)
{
	struct tep_event *event = tep ? tep_find_event_by_name(tep, SYSTEM, name) : NULL;

	if (!event)
		die("tracefs has no event %s: is the module older than this command?", name);
	return (struct event_format){
		.id = event->id,
		.region = tep_find_field(event, "region"),
		.page = tep_find_field(event, "page"),
		.nr_pages = tep_find_field(event, "nr_pages"),
		.parent = tep_find_field(event, "parent"),
		.write = tep_find_field(event, "write"),
	};
}

static void learn_formats(struct event_log *log)
{
	static const char *const systems[] = { SYSTEM, NULL };

	log->tep = tracefs_local_events_system(NULL, systems);
	for (enum event_type type = 0; type < NR_EVENT_TYPES; type++)
		log->formats[type] = find_format(log->tep, event_names[type]);
	log->parser = tep_kbuffer(log->tep);
	if (!log->parser)
		die("cannot parse tracefs's buffers: %m");
	log->block = xcalloc(1, getpagesize());
}

static void configure(struct event_log *log, const char *file, const char *value)
{
	if (tracefs_instance_file_write(log->instance, file, value) < 0)
		die("cannot set tracefs's %s to %s: %m", file, value);
}

static void enable(struct event_log *log, const char *event, const char *pool)
{
	char file[64], filter[64];

	snprintf(filter, sizeof(filter), "pool == \"%s\"", pool);
	snprintf(file, sizeof(file), "events/" SYSTEM "/%s/filter", event);
	configure(log, file, filter);
	snprintf(file, sizeof(file), "events/" SYSTEM "/%s/enable", event);
	configure(log, file, "1");
}

struct event_log *event_log_open(const char *pool, u64 buffer_bytes)
{
	struct event_log *log;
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

	learn_formats(log);
	configure(log, "options/disable_on_free", "1");
	configure(log, "trace_clock", "mono");
	snprintf(text, sizeof(text), "%llu", buffer_bytes >> 10);
	configure(log, "buffer_size_kb", text);
	for (enum event_type type = 0; type < NR_EVENT_TYPES; type++)
		enable(log, event_names[type], pool);
	return log;
}

void event_log_close(struct event_log *log)
{
	open_log = NULL;
	close(log->free_buffer);
	tracefs_instance_destroy(log->instance);
	tracefs_instance_free(log->instance);
	if (log->parser)
		kbuffer_free(log->parser);
	tep_free(log->tep);
	free(log->block);
	free(log->events);
	free(log);
}

static u64 read_field(struct tep_format_field *field, const struct tep_record *record)
{
	unsigned long long value = 0;

	if (field)
		tep_read_number_field(field, record->data, &value);
	return value;
}

static void add_event(struct event_log *log, struct tep_record *record)
{
	const struct event_format *format = log->formats;
	int id = tep_data_type(log->tep, record);

	while (format->id != id)
		if (++format == log->formats + NR_EVENT_TYPES)
			return;
	if (log->count == log->capacity) {
		log->capacity = 2 * log->capacity ?: 4096;
		log->events = xreallocarray(log->events, log->capacity, sizeof(*log->events));
	}
	log->events[log->count++] = (struct event){
		.time = record->ts,
		.serial = log->serial++,
		.type = format - log->formats,
		.region = read_field(format->region, record),
		.page = read_field(format->page, record),
		.nr_pages = read_field(format->nr_pages, record),
		.parent = read_field(format->parent, record),
		.write = read_field(format->write, record),
	};
}

/*
 * Not tracefs_iterate_raw_events(): since libtracefs 1.8 it maps the buffer anew in each call,
 * and events go missing. Whatever a failed read misses is counted as lost in the end.
 */
static void read_cpu(struct event_log *log, int cpu)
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
	const struct event *a = left, *b = right;

	if (a->time != b->time)
		return a->time > b->time ? 1 : -1;
	return (a->serial > b->serial) - (a->serial < b->serial);
}

size_t event_log_read(struct event_log *log, const struct event **events)
{
	/* Later events wait: a CPU that was read first may yet have older ones. */
	u64 horizon = log->stopped ? U64_MAX : (u64)(monotonic_seconds() * 1e9);

	log->count -= log->delivered;
	if (log->count)
		memmove(log->events, log->events + log->delivered, log->count * sizeof(**events));
	for (int cpu = sysconf(_SC_NPROCESSORS_CONF) - 1; cpu >= 0; cpu--)
		read_cpu(log, cpu);
	if (log->count)
		qsort(log->events, log->count, sizeof(**events), compare_times);

	log->delivered = log->count;
	while (log->delivered && log->events[log->delivered - 1].time > horizon)
		log->delivered--;
	*events = log->events;
	return log->delivered;
}

void event_log_stop(struct event_log *log)
{
	tracefs_trace_off(log->instance);
	log->stopped = true;
}

u64 event_log_overruns(const struct event_log *log)
{
	u64 total = 0;

	for (int cpu = sysconf(_SC_NPROCESSORS_CONF) - 1; cpu >= 0; cpu--) {
		char path[64], *stats, *line;

		snprintf(path, sizeof(path), "per_cpu/cpu%d/stats", cpu);
		stats = tracefs_instance_file_read(log->instance, path, NULL);
		line = stats ? strstr(stats, "\noverrun:") : NULL;
		if (line)
			total += strtoull(line + strlen("\noverrun:"), NULL, 10);
		free(stats);
	}
	return total;
}
