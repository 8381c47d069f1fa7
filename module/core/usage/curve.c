// SPDX-License-Identifier: GPL-2.0
/*
 * A miss-ratio curve: a histogram of the frames that each use of a sample needed.
 * With s frames, LRU misses the uses that needed more.
 *
 * Other policies differ most on loops.  Where LRU misses all of one that needs n frames,
 * a policy that holds on to a part of it hits s / n of the time.  So the curve measures
 * how much of that the policy achieves, its "grip", and is drawn as
 *
 *	misses(s) = the sum, over the uses that needed n > s, of 1 - grip * s / n
 */
#include <linux/string.h>

#include "core/usage/curve.h"
#include "core/usage/usage.h"

/* A curve reaches at least this many times the pool's size.  To go on would make it coarse. */
#define HORIZON		8
/* In a pool this large, no more than one page in so many is a sample, to keep faults cheap. */
#define FINEST_STEP	8
/* A grip is known from the odds of this many hits, and is measured over some turns of a loop. */
#define GRIP_KNOWN	(64 * PAGELAB_MISS)
#define GRIP_MEMORY	(512 * PAGELAB_MISS)
/* No policy is perfect, so the last frames that a loop needs are always worth having. */
#define FIRMEST_GRIP	(PAGELAB_MISS * 3 / 4)
/* Evidence of a grip fades 2^this times more slowly than the counts. */
#define GRIP_LASTS	4
/* An outline leaves points out until the curve falls by this part of itself. */
#define DETAIL		16

static void add_to_bin(struct pagelab_curve *curve, u64 bin, u64 misses)
{
	bin = min_t(u64, bin, PAGELAB_CURVE_BINS - 1);
	curve->bins[bin] += misses;
	curve->nr_bins = max_t(u32, curve->nr_bins, bin + 1);
}

/*
 * The resident samples stand for a number of pages that is known.  Going by that, the
 * estimate is at its best near the present size, and a loop that thrashes always needs more.
 */
static u64 frames_needed(const struct pagelab_curve *curve, u32 depth)
{
	if (!curve->resident)
		return (depth + 1ULL) * curve->stack.step;
	if (depth < curve->resident)
		return DIV_ROUND_UP((depth + 1ULL) * curve->frames, curve->resident);
	return curve->frames + (depth + 1ULL - curve->resident) * curve->stack.step;
}

bool pagelab_curve_knows_grip(const struct pagelab_curve *curve)
{
	return curve->far_odds >= GRIP_KNOWN;
}

static void measure_grip(struct pagelab_curve *curve, u64 need, bool hit)
{
	/* Nearer than this, an error of the estimate would pass for the policy's doing. */
	if (!curve->frames || need <= curve->frames + curve->frames / 4ULL + 2 * curve->stack.step)
		return;
	/* In a handful of frames no policy has much of a grip, and too few samples would show it. */
	if (need > 8ULL * curve->frames && pagelab_curve_knows_grip(curve))
		return;
	curve->far_odds += (u64)curve->frames * PAGELAB_MISS / need;
	curve->far_hits += hit * PAGELAB_MISS;
	if (max(curve->far_odds, curve->far_hits) > GRIP_MEMORY) {
		curve->far_odds /= 2;
		curve->far_hits /= 2;
	}
}

/* A sample was used at @depth, and was a @hit or a fault. */
void pagelab_curve_count(struct pagelab_curve *curve, u32 depth, bool hit)
{
	u64 need = max(frames_needed(curve, depth), 1ULL), step = curve->stack.step;

	add_to_bin(curve, (need - 1) / step, step * PAGELAB_MISS);
	measure_grip(curve, need, hit);
}

static void count_hit(struct pagelab_stack *stack, u32 depth)
{
	pagelab_curve_count(container_of(stack, struct pagelab_curve, stack), depth, true);
}

void pagelab_curve_raise_used(struct pagelab_curve *curve)
{
	u32 nr = pagelab_stack_raise_used(&curve->stack, count_hit);

	curve->blur = max(curve->blur, nr * curve->stack.step);
}

/* Take fewer samples, and widen the bins to match. */
static void coarsen(struct pagelab_curve *curve)
{
	u64 old = curve->stack.step, step = old + max(old / 8, 1ULL);
	u32 bin, nr_bins = curve->nr_bins;

	curve->nr_bins = 0;
	for (bin = 0; bin < nr_bins; bin++) {
		u64 misses = curve->bins[bin];

		curve->bins[bin] = 0;
		add_to_bin(curve, (bin * old + old / 2) / step, misses);
	}
	curve->resident = curve->resident * old / step;
	pagelab_stack_set_step(&curve->stack, step);
}

/* Put a page that is not in the stack on its top.  NULL if it turns out to be no sample. */
struct pagelab_sample *pagelab_curve_push(struct pagelab_curve *curve, const struct pagelab_page *page)
{
	u64 limit = page->region->pool->limit;
	struct pagelab_stack *stack = &curve->stack;

	if (!stack->step)
		pagelab_stack_set_step(stack, clamp_t(u64, limit / PAGELAB_CURVE_BINS, 1, FINEST_STEP));
	while (pagelab_stack_samples(stack, page->index)) {
		if (stack->nr < PAGELAB_STACK_DEPTH)
			return pagelab_stack_push(stack, page->region->id, page->index);
		if ((u64)stack->step * PAGELAB_STACK_DEPTH < min(HORIZON * limit, PAGELAB_MAX_PAGES))
			coarsen(curve);
		else
			pagelab_stack_remove_deepest(stack);
	}
	return NULL;
}

/* Rounds up, so that a count comes to nothing in the end. */
static u64 faded(u64 count, u32 shift)
{
	return count - DIV_ROUND_UP(count, 1ULL << shift);
}

/* Forget one part in 2^@shift of the past. */
void pagelab_curve_fade(struct pagelab_curve *curve, u64 now, u32 shift)
{
	u32 bin;

	curve->period = faded(curve->period + (now - curve->since) * PAGELAB_MISS, shift);
	curve->since = now;
	curve->far_odds = faded(curve->far_odds, shift + GRIP_LASTS);
	curve->far_hits = faded(curve->far_hits, shift + GRIP_LASTS);
	curve->beyond = faded(curve->beyond, shift);
	for (bin = 0; bin < curve->nr_bins; bin++)
		curve->bins[bin] = faded(curve->bins[bin], shift);
	while (curve->nr_bins && !curve->bins[curve->nr_bins - 1])
		curve->nr_bins--;
}

/* In parts of PAGELAB_MISS. */
static u32 grip(const struct pagelab_curve *curve)
{
	return min_t(u32, curve->far_hits * PAGELAB_MISS / max(curve->far_odds, GRIP_KNOWN / 2U), FIRMEST_GRIP);
}

/* The point for no frames at all. */
struct pagelab_point pagelab_curve_start(const struct pagelab_curve *curve)
{
	struct pagelab_point point = {};
	u32 bin;

	for (bin = 0; bin < curve->nr_bins; bin++) {
		point.far += curve->bins[bin];
		point.kept += curve->bins[bin] / (bin + 1);
	}
	point.misses = curve->beyond + point.far;
	return point;
}

/* Go on by one step's frames.  False if the curve is flat from @point on. */
bool pagelab_curve_next(const struct pagelab_curve *curve, struct pagelab_point *point)
{
	u64 uses;

	if (point->bins >= curve->nr_bins)
		return false;
	uses = curve->bins[point->bins++];
	point->far -= uses;
	point->kept -= uses / point->bins;
	point->misses = curve->beyond + point->far -
			point->kept * point->bins / PAGELAB_MISS * grip(curve);
	return true;
}

static u32 rate_of(const struct pagelab_curve *curve, u64 misses, u64 now)
{
	u64 period = curve->period + (now - curve->since) * PAGELAB_MISS;

	return min_t(u64, DIV_ROUND_CLOSEST(misses * 1000, max(period, 1ULL * PAGELAB_MISS)), U32_MAX);
}

/* @put the points of @region's curve that it takes to draw it with straight lines. */
void pagelab_curve_outline(const struct pagelab_region *region, pagelab_outline_fn *put, void *data)
{
	const struct pagelab_curve *curve = region->usage.curve;
	struct pagelab_point point = pagelab_curve_start(curve), next = point;
	u64 now = pagelab_now(region->pool);
	u32 shown = 0;
	bool more;

	do {
		more = pagelab_curve_next(curve, &next);
		/* Looking one point ahead gives the top of a cliff, as well as its foot. */
		if (!point.bins || !more || rate_of(curve, next.misses, now) < shown - shown / DETAIL) {
			shown = rate_of(curve, point.misses, now);
			put(data, region, (u64)point.bins * curve->stack.step, shown);
		}
		point = next;
	} while (more);
}
