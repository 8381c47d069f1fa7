// SPDX-License-Identifier: GPL-2.0
/*
 * Streams: many runs of faults at once, each with a stride of its own.
 *
 * A fault that continues no stream is looked up among the last faults.  If it
 * ends a row of evenly spaced pages there, whatever came between them, a stream begins.
 *
 * Chance makes such rows too, and real ones end.  So every stream is followed, whether
 * or not anything is read for it, and the region learns its odds: how many steps a
 * stream of each length has made for each one that ended there.  A stream is read ahead
 * only at odds of even or better, and further as they rise.  Pages that go unused
 * lower the odds, and it takes no reading to see them recover.
 *
 * Like Leap (ATC 2020), it looks past stray faults, and reads less when reading
 * has not paid.  Leap votes for one stride, so it sees one stream.
 */
#include <pagelab/prefetch.h>

#include "streams/history.h"

/* As many as can each show a run of three in the history.  More that take turns pass for a stride. */
#define NR_STREAMS	(HISTORY / 2)
/* A stream of this length is no accident, and gets more patience. */
#define PROVEN		8
#define LONGEST		255
/* Lengths from 2 to PROVEN, and then powers of two. */
#define NR_LENGTHS	11
/* The widest horizon(), in faults. */
#define FARTHEST	256U
/* The odds go by about this many streams. */
#define MEMORY		16
/* A page left out adds to a stream's debt, and a step pays some off: 3 in 5 must be used. */
#define GAP_COST	3
#define STEP_PAYS	2
#define MAX_DEBT	16
/*
 * So many faults after a stride was last seen, only one miss in eight looks for one,
 * or follows up a pair of neighbours at long odds.  That keeps random access cheap.
 */
#define EAGER_FAULTS	512
#define SELDOM_BITS	3

/**
 * struct stream - evenly spaced faults
 * @last: the page of the latest
 * @stride: from each to the next
 * @seen: the clock at the latest
 * @length: how many there were, up to LONGEST
 * @debt: for the pages that it has left out
 * @ahead: the steps beyond @last that have been asked for
 * @pace: about how many of the region's faults it takes for each step
 */
struct stream {
	u32 last;
	s32 stride;
	u32 seen;
	u8 length;
	u8 debt;
	u16 ahead;
	u16 pace;
};

struct odds {
	u16 steps, ends;
};

/**
 * struct streams - the state
 * @streams: in no order
 * @nr: of @streams
 * @latest: the one that was continued last
 * @clock: counts faults
 * @stride_seen: the clock when a stream with a stride last looked real
 * @odds: for runs of neighbours and for strides, by length
 * @history: the last faults
 */
struct streams {
	struct stream streams[NR_STREAMS];
	u32 nr;
	u32 latest;
	u32 clock;
	u32 stride_seen;
	struct odds odds[2][NR_LENGTHS];
	struct history history;
};

static bool is_strided(const struct stream *stream)
{
	return abs(stream->stride) > 1;
}

/* Its faults beyond the fewest that could have begun it. */
static u32 evidence(const struct stream *stream)
{
	return stream->length - 2 - is_strided(stream);
}

static struct odds *odds_of(struct streams *all, const struct stream *stream)
{
	u32 length = stream->length;

	return &all->odds[is_strided(stream)][length < PROVEN ? length - 2 : ilog2(length) + 3];
}

static void record(struct streams *all, const struct stream *stream, bool went_on)
{
	struct odds *odds = odds_of(all, stream);

	odds->steps += went_on;
	odds->ends += !went_on;
	if (odds->ends > MEMORY || odds->steps > MEMORY * stream->length) {
		odds->steps /= 2;
		odds->ends /= 2;
	}
}

/* The steps that @stream can be expected to make.  With nothing to go by, its length says. */
static u32 prospect(struct streams *all, const struct stream *stream)
{
	const struct odds *odds = odds_of(all, stream);

	return (odds->steps + 4 * evidence(stream)) / (odds->ends + 1);
}

/*
 * The faults within which a guess must come true.  Any later, and it has either kept
 * a frame for too long or come true by chance.
 */
static u32 horizon(const struct pagelab_prefetcher *prefetcher)
{
	return clamp(min(prefetcher->frames / 4, prefetcher->stored / 8), 2U, FARTHEST);
}

static void end_stream(struct streams *all, struct stream *stream)
{
	record(all, stream, false);
	*stream = all->streams[--all->nr];
}

static u32 idleness(const struct streams *all, const struct stream *stream)
{
	return (all->clock - stream->seen) / (stream->length < PROVEN ? 1 : 2);
}

static void end_idle_streams(struct streams *all, u32 patience)
{
	u32 i;

	for (i = all->nr; i--;)
		if (idleness(all, &all->streams[i]) > patience)
			end_stream(all, &all->streams[i]);
}

static void end_idlest_stream(struct streams *all)
{
	struct stream *stream, *idlest = all->streams;

	for (stream = idlest + 1; stream < all->streams + all->nr; stream++)
		if (idleness(all, stream) > idleness(all, idlest))
			idlest = stream;
	end_stream(all, idlest);
}

/*
 * The steps that take @stream to @page, or 0.  Pages that were in memory go by unseen.
 * @gaps counts the others, which it has left out.
 */
static u32 steps_to(struct pagelab_prefetcher *prefetcher, const struct stream *stream, long page,
		    u32 *gaps)
{
	long distance = page - stream->last, stride = stream->stride;
	long reach = stride * (stream->ahead + min_t(u32, stream->length, 32));
	u32 step, steps, credit;

	if ((stride > 0 ? distance <= 0 || distance > reach : distance >= 0 || distance < reach) ||
	    distance % stride)
		return 0;
	steps = distance / stride;
	credit = min_t(u32, GAP_COST * (evidence(stream) + 1), MAX_DEBT);
	*gaps = 0;
	for (step = 1; step < steps; step++) {
		*gaps += pagelab_would_show(prefetcher, stream->last + step * stride);
		if (stream->debt + GAP_COST * *gaps > credit)
			return 0;
	}
	return steps;
}

static void advance(struct streams *all, struct stream *stream, u32 steps, u32 gaps, bool hit)
{
	/* A miss among the pages that were asked for: they did not last, or never came. */
	bool lost = !hit && steps <= stream->ahead;

	record(all, stream, !lost && (!gaps || stream->length >= PROVEN));
	stream->last += steps * stream->stride;
	stream->length += stream->length < LONGEST;
	stream->debt = max_t(int, stream->debt + GAP_COST * gaps - STEP_PAYS, 0);
	stream->ahead = lost || steps > stream->ahead ? 0 : stream->ahead - steps;
	stream->pace = (stream->pace + all->clock - stream->seen) / 2;
}

/* Streams tend to come in turn, so the search starts at the latest. */
static struct stream *continue_stream(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
	struct streams *all = pagelab_prefetcher_state(prefetcher);
	u32 n, i = all->latest, steps, gaps;

	for (n = 0; n < all->nr; n++, i++) {
		if (i >= all->nr)
			i = 0;
		if (page - all->streams[i].last == all->streams[i].stride) {
			advance(all, &all->streams[i], 1, 0, hit);
			all->latest = i;
			return &all->streams[i];
		}
	}
	for (i = 0; i < all->nr; i++) {
		steps = steps_to(prefetcher, &all->streams[i], page, &gaps);
		if (steps) {
			advance(all, &all->streams[i], steps, gaps, hit);
			return &all->streams[i];
		}
	}
	return NULL;
}

/* Streams that take turns at even distances also make a stride, but only a short-lived one. */
static struct stream *begin_stream(struct streams *all, long page)
{
	bool eager = all->clock - all->stride_seen < EAGER_FAULTS || !hash_32(all->clock, SELDOM_BITS);
	struct progression found = history_run(&all->history, page);
	const struct odds *pairs = &all->odds[0][0];

	if (!eager && found.length == 2 && pairs->steps < pairs->ends / 2)
		return NULL;
	if (eager && found.length < 3) {
		struct progression strided = history_search(&all->history, page);

		if (strided.length >= 2 * found.length)
			found = strided;
	}
	if (found.length < 2)
		return NULL;
	if (all->nr == NR_STREAMS)
		end_idlest_stream(all);
	all->streams[all->nr] = (struct stream){
		.last = page,
		.stride = found.stride,
		.length = found.length,
		.pace = history_age(&all->history, page - found.stride),
	};
	return &all->streams[all->nr++];
}

/* How many steps ahead @stream is worth reading, which may be none. */
static u32 depth_for(struct pagelab_prefetcher *prefetcher, const struct stream *stream)
{
	struct streams *all = pagelab_prefetcher_state(prefetcher);
	u32 depth = min_t(u32, prospect(all, stream) / 2, stream->length), step;
	struct stream later = *stream;

	/* One that leaves pages out has to be read past them. */
	depth = max(depth, stream->debt ? 2U : 1U);
	/* Streams share a sixteenth of the frames, each as it shares in the faults. */
	depth = clamp(min(depth, prefetcher->frames / 16 / stream->pace), 1U, 2 * prefetcher->window);
	/* Stop where streams tend to.  Only short ones have odds for each length. */
	for (step = 0; step < depth; step++) {
		if (!prospect(all, &later))
			return step;
		if (later.length++ >= PROVEN)
			break;
	}
	return depth;
}

/* Top up in batches, but before the last pages have been used. */
static void read_ahead(struct pagelab_prefetcher *prefetcher, struct stream *stream)
{
	long next = stream->last + (stream->ahead + 1L) * stream->stride;
	u32 depth = depth_for(prefetcher, stream);

	if (depth && (stream->ahead <= depth / 4 || stream->ahead + prefetcher->window <= depth))
		stream->ahead += pagelab_prefetch(prefetcher, next, stream->stride,
						  depth - stream->ahead);
}

static void streams_fault(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
	struct streams *all = pagelab_prefetcher_state(prefetcher);
	u32 patience = horizon(prefetcher);
	struct stream *stream;

	if (++all->clock % (patience / 8 + 1) == 0)
		end_idle_streams(all, patience);

	stream = continue_stream(prefetcher, page, hit) ?: begin_stream(all, page);
	history_add(&all->history, page, patience);
	if (!stream)
		return;
	stream->seen = all->clock;
	if (is_strided(stream) && evidence(stream) > 2)
		all->stride_seen = all->clock;
	read_ahead(prefetcher, stream);
}

static u32 streams_expected(struct pagelab_prefetcher *prefetcher)
{
	struct streams *all = pagelab_prefetcher_state(prefetcher);
	u32 i, pages = 0;

	for (i = 0; i < all->nr; i++)
		pages += all->streams[i].ahead;
	return pages;
}

static const struct pagelab_prefetcher_type streams = {
	.name		= "streams",
	.description	= "follows 64 streams of any stride, as far as such streams have paid",
	.state_size	= sizeof(struct streams),
	.fault		= streams_fault,
	.expected	= streams_expected,
};
PAGELAB_PREFETCHER(streams);
