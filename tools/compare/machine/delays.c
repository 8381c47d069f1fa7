// SPDX-License-Identifier: GPL-2.0
/* How long our descendants waited for memory, from the taskstats that each sends as it exits. */
#include <errno.h>
#include <fcntl.h>
#include <linux/genetlink.h>
#include <linux/taskstats.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "compare/machine/changes.h"
#include "compare/machine/delays.h"
#include "lib/alloc.h"
#include "lib/files.h"

#define DELAY_ACCOUNTING	"/proc/sys/kernel/task_delayacct"
#define SOCKET_BYTES		(32 << 20)
#define PID_LIMIT		(1 << 22)
/* Linux 6.14 put new fields among the old, and the next version moved them to the end. */
#define SHUFFLED_VERSION	15

struct task_exit {
	u32 pid, parent;
	u64 nanoseconds;
};

struct message {
	struct nlmsghdr header;
	struct genlmsghdr generic;
	char attributes[4096];
};

struct payload {
	const char *data;
	size_t size;
};

/* Empty if @list has no such attribute. */
static struct payload find_attribute(struct payload list, unsigned int type)
{
	struct nlattr attribute;

	for (size_t at = 0; at + NLA_HDRLEN <= list.size; at += NLA_ALIGN(attribute.nla_len)) {
		memcpy(&attribute, list.data + at, sizeof(attribute));
		if (attribute.nla_len < NLA_HDRLEN || at + attribute.nla_len > list.size)
			break;
		if ((attribute.nla_type & NLA_TYPE_MASK) == type)
			return (struct payload){ list.data + at + NLA_HDRLEN,
						 attribute.nla_len - NLA_HDRLEN };
	}
	return (struct payload){};
}

/* Netlink answers before send() returns, so this need never wait.  Sets errno if it is empty. */
static struct payload receive(int socket, struct message *message)
{
	ssize_t size = recv(socket, message, sizeof(*message), MSG_DONTWAIT) -
		       (ssize_t)offsetof(struct message, attributes);

	if (size > 0 && message->header.nlmsg_type != NLMSG_ERROR)
		return (struct payload){ message->attributes, size };
	if (size > 0)
		errno = EPROTO;
	return (struct payload){};
}

static bool send_command(int socket, __u16 family, u8 command, __u16 type, const char *text)
{
	struct nlattr attribute = { NLA_HDRLEN + strlen(text) + 1, type };
	struct message message = {
		.header = {
			.nlmsg_len = NLMSG_LENGTH(GENL_HDRLEN + NLA_ALIGN(attribute.nla_len)),
			.nlmsg_type = family,
			.nlmsg_flags = NLM_F_REQUEST,
		},
		.generic = { .cmd = command, .version = 1 },
	};

	memcpy(message.attributes, &attribute, sizeof(attribute));
	strcpy(message.attributes + NLA_HDRLEN, text);
	return send(socket, &message, message.header.nlmsg_len, 0) > 0;
}

/* Linux forgets a listener whose socket has closed. */
static bool listen_for_exits(int socket)
{
	struct message answer;
	struct payload id;
	char cpus[256];
	__u16 family;

	if (!read_text(AT_FDCWD, "/sys/devices/system/cpu/possible", cpus, sizeof(cpus)) ||
	    !send_command(socket, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, CTRL_ATTR_FAMILY_NAME,
			  TASKSTATS_GENL_NAME))
		return false;
	id = find_attribute(receive(socket, &answer), CTRL_ATTR_FAMILY_ID);
	if (id.size != sizeof(family))
		return false;
	memcpy(&family, id.data, sizeof(family));
	cpus[strcspn(cpus, "\n")] = '\0';
	return send_command(socket, family, TASKSTATS_CMD_GET, TASKSTATS_CMD_ATTR_REGISTER_CPUMASK,
			    cpus);
}

static void stop_listening(struct delays *delays)
{
	if (delays->socket >= 0)
		close(delays->socket);
	delays->socket = -1;
}

void delays_start(struct delays *delays)
{
	int bytes = SOCKET_BYTES;

	*delays = (struct delays){};
	delays->socket = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	setsockopt(delays->socket, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof(bytes));
	if (!access(DELAY_ACCOUNTING, W_OK) && listen_for_exits(delays->socket))
		change_setting(DELAY_ACCOUNTING, "1");
	else
		stop_listening(delays);
}

static bool add_exit(struct delays *delays, struct payload message)
{
	struct payload found = find_attribute(find_attribute(message, TASKSTATS_TYPE_AGGR_PID),
					      TASKSTATS_TYPE_STATS);
	struct taskstats stats = {};

	if (!found.size)
		return false;
	memcpy(&stats, found.data, found.size < sizeof(stats) ? found.size : sizeof(stats));
	/* The array doubles whenever its length is a power of two. */
	if (!(delays->nr_exits & (delays->nr_exits - 1)))
		delays->exits = xreallocarray(delays->exits, 2 * delays->nr_exits + 1,
					      sizeof(*delays->exits));
	delays->exits[delays->nr_exits++] = (struct task_exit){
		.pid = stats.ac_pid % PID_LIMIT,
		.parent = stats.ac_ppid % PID_LIMIT,
		.nanoseconds = stats.freepages_delay_total + stats.swapin_delay_total +
			       stats.blkio_delay_total,
	};
	return stats.version != SHUFFLED_VERSION;
}

void delays_collect(struct delays *delays)
{
	struct message message;

	while (delays->socket >= 0) {
		struct payload payload = receive(delays->socket, &message);

		if (!payload.size && errno == EAGAIN)
			return;
		if (!add_exit(delays, payload))
			stop_listening(delays);
	}
}

/* A parent nearly always exits after its children, so going backwards takes few passes. */
static u64 sum_descendants(const struct delays *delays)
{
	bool *ours = xcalloc(PID_LIMIT, sizeof(*ours)), grew = true;
	u64 total = 0;

	ours[getpid()] = true;
	while (grew) {
		grew = false;
		total = 0;
		for (size_t i = delays->nr_exits; i--;) {
			const struct task_exit *task = &delays->exits[i];

			if (!ours[task->parent])
				continue;
			total += task->nanoseconds;
			grew |= !ours[task->pid];
			ours[task->pid] = true;
		}
	}
	free(ours);
	return total;
}

double delays_finish(struct delays *delays)
{
	double seconds = NAN;

	delays_collect(delays);
	if (delays->socket >= 0 && delays->nr_exits)
		seconds = sum_descendants(delays) / 1e9;
	stop_listening(delays);
	free(delays->exits);
	return seconds;
}
