// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/events.h"
#include "lib/kernel.h"
#include "lib/util.h"

#define INSTANCE	"/sys/kernel/tracing/instances/pagelab-test"

void events_start(const struct pool *pool, const char *names)
{
	char *name, *rest = strdup(names);

	need("EVENT_TRACING");
	/* A test that failed may have left its own. */
	rmdir(INSTANCE);
	must(!mkdir(INSTANCE, 0700));
	must(!try_write_text(INSTANCE "/trace_clock", "global"));
	while ((name = strsep(&rest, " "))) {
		char *event = text_of(INSTANCE "/events/pagelab/pagelab_%s", name);

		must(!try_write_text(text_of("%s/filter", event),
				     text_of("pool == \"%s\"", pool->name)));
		must(!try_write_text(text_of("%s/enable", event), "1"));
	}
}

char *events_stop(void)
{
	char *text, *written;

	must(!try_write_text(INSTANCE "/tracing_on", "0"));
	text = read_text(INSTANCE "/trace");
	must(!rmdir(INSTANCE));

	/* The header says "entries-in-buffer/entries-written: KEPT/WRITTEN". */
	written = strstr(text, "entries-written:");
	must(written && atol(strchr(written, ' ')) == atol(strchr(written, '/') + 1));
	return text;
}

long event_field(const char *event, const char *name)
{
	char *key = text_of(" %s=", name);
	const char *at = strstr(event, key);

	must(at && at < strchrnul(event, '\n'));
	free(key);
	return atol(strchr(at, '=') + 1);
}

int log_open(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	must(log >= 0 && lseek(log, 0, SEEK_END) >= 0);
	return log;
}

long log_count(int log, const char *text)
{
	long length, count = 0;
	char line[8192];

	while ((length = read(log, line, sizeof(line) - 1)) > 0) {
		line[length] = '\0';
		count += !!strstr(line, text);
	}
	return count;
}

/* The log's rate limit is 10 lines in 5 seconds, which other tests may have used. */
bool sigbus_says(const struct region *region, long page, const char *cause)
{
	int ours = log_open(), causes = log_open();
	bool signalled;

	while ((signalled = signal_on_read(region, page) == SIGBUS) && !log_count(ours, region->pool->name))
		sleep_ms(500);
	return signalled && log_count(causes, cause);
}
