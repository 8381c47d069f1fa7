// SPDX-License-Identifier: GPL-2.0
/* One run on real memory: its regions, and the kernel's counts of them. */
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "experiment/replay/session.h"
#include "lib/alloc.h"
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/trouble.h"

static size_t region_bytes(const struct session *session, u32 track)
{
	return (size_t)session->workload->tracks[track].size * getpagesize();
}

void session_join(struct session *session, u32 track)
{
	struct seat *seat = &session->seats[track];
	void *memory;

	seat->region_fd = pool_attach(session->pool->name, seat->account, &seat->region);
	memory = mmap(NULL, region_bytes(session, track), PROT_READ | PROT_WRITE, MAP_SHARED,
		      seat->region_fd, 0);
	if (memory == MAP_FAILED)
		die("%s: cannot map its region: %m", session->workload->tracks[track].name);
	player_init(&seat->player, session->workload, track, seat->region_fd, memory);
}

void session_leave(struct session *session, u32 track)
{
	struct seat *seat = &session->seats[track];

	munmap(seat->player.memory, region_bytes(session, track));
	close(seat->region_fd);
	player_exit(&seat->player);
}

static void limit_region(void *context, const struct assignment *setting)
{
	struct session *session = context;
	struct pool_options change = {};

	pool_parse_option(&change, POOL_OPTION_SET, setting->text);
	pool_change(session->pool, session->seats[setting->region - 1].region, &change);
	pool_options_free(&change);
}

void session_limit_regions(struct session *session)
{
	experiment_limit_regions(session->experiment, limit_region, session);
}

void parse_counters(char *report, struct pagelab_stats *stats)
{
	for (size_t n = 0; n < PAGELAB_NR_COUNTERS; n++)
		stats->count[n] = field_counter(report, pagelab_counter_names[n]);
	free(report);
}

static const struct session *playing;

/* It comes from a player's own access, never from inside the C library. */
static void explain_sigbus(int signal)
{
	for (u32 n = 0; n < playing->workload->nr_tracks; n++) {
		char *stat = device_read_account(playing->seats[n].account_fd, "stat");

		if (report_failed_faults("", stat))
			_exit(EXIT_FAILURE);
		free(stat);
	}
	report("an access to a region failed: 'dmesg' has the cause");
	_exit(EXIT_FAILURE);
}

/* Each region takes two file descriptors, and a pool may have thousands. */
static void allow_many_files(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files))
		return;
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
}

static void open_accounts(struct session *session)
{
	allow_many_files();
	for (u32 n = 0; n < session->workload->nr_tracks; n++)
		session->seats[n].account_fd = pool_open_account(session->pool->name,
								 &session->seats[n].account);
}

static void close_accounts(struct session *session)
{
	struct result *result = session->result;

	for (u32 n = 0; n < session->workload->nr_tracks; n++) {
		struct pagelab_stats *stats = &result->regions[n].stats;

		parse_counters(device_read_account(session->seats[n].account_fd, "stat"), stats);
		close(session->seats[n].account_fd);
		for (size_t counter = 0; counter < PAGELAB_NR_COUNTERS; counter++)
			result->stats.count[counter] += stats->count[counter];
	}
}

static void copy_setting(char to[PAGELAB_NAME_SIZE], const char *settings, const char *name)
{
	char *value = field_string(settings, name);

	snprintf(to, PAGELAB_NAME_SIZE, "%s", value);
	free(value);
}

void replay(const struct experiment *experiment, const struct workload *workload,
	    const struct live_pool *pool, bool exact, struct result *result)
{
	struct session session = { experiment, workload, pool, result, NULL };
	char *settings = device_read(pool->fd, pool->name, "settings");
	size_t seats_size = workload->nr_tracks * sizeof(*session.seats);
	bool load_control = field_u64(settings, "load_control");
	sighandler_t old_handler;

	*result = (struct result){
		.frames = field_u64(settings, "frames"),
		.mode = exact ? RUN_EXACT : RUN_LIVE,
		.regions = xcalloc(workload->nr_tracks, sizeof(*result->regions)),
	};
	copy_setting(result->policy, settings, "policy");
	copy_setting(result->allocation, settings, "allocation");
	free(settings);

	session.seats = mmap(NULL, seats_size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
			     -1, 0);
	if (session.seats == MAP_FAILED)
		die("out of memory");
	open_accounts(&session);
	playing = &session;
	old_handler = signal(SIGBUS, explain_sigbus);
	if (exact)
		replay_in_steps(&session, load_control);
	else
		replay_in_processes(&session);
	signal(SIGBUS, old_handler);
	playing = NULL;

	close_accounts(&session);
	warn_of_pressure(result->stats.count[PAGELAB_EVICTED_PRESSURE]);
	munmap(session.seats, seats_size);
}
