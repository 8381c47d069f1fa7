/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints.  Users' scripts rely on their names and fields. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM pagelab

#if !defined(PAGELAB_CORE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define PAGELAB_CORE_TRACE_H

#include <linux/tracepoint.h>

#include "core/fault.h"

TRACE_DEFINE_ENUM(PAGELAB_MINOR);
TRACE_DEFINE_ENUM(PAGELAB_RESCUE);
TRACE_DEFINE_ENUM(PAGELAB_ZERO);
TRACE_DEFINE_ENUM(PAGELAB_MAJOR);
TRACE_DEFINE_ENUM(PAGELAB_BY_DAEMON);
TRACE_DEFINE_ENUM(PAGELAB_BY_FAULT);
TRACE_DEFINE_ENUM(PAGELAB_BY_SHRINK);
TRACE_DEFINE_ENUM(PAGELAB_BY_TRIM);
TRACE_DEFINE_ENUM(PAGELAB_BY_SUSPEND);
TRACE_DEFINE_ENUM(PAGELAB_BY_ADVICE);
TRACE_DEFINE_ENUM(PAGELAB_BY_PRESSURE);

#define pagelab_show_kind(kind)						\
	__print_symbolic(kind,						\
			 { PAGELAB_MINOR,	"minor" },		\
			 { PAGELAB_RESCUE,	"rescue" },		\
			 { PAGELAB_ZERO,	"zero" },		\
			 { PAGELAB_MAJOR,	"major" })

#define pagelab_show_reason(reason)					\
	__print_symbolic(reason,					\
			 { PAGELAB_BY_DAEMON,	"daemon" },		\
			 { PAGELAB_BY_FAULT,	"fault" },		\
			 { PAGELAB_BY_SHRINK,	"shrink" },		\
			 { PAGELAB_BY_TRIM,	"trim" },		\
			 { PAGELAB_BY_SUSPEND,	"suspend" },		\
			 { PAGELAB_BY_ADVICE,	"advice" },		\
			 { PAGELAB_BY_PRESSURE,	"pressure" })

#define pagelab_assign_region(r)					\
	do {								\
		memcpy(__entry->pool, (r)->pool->name, PAGELAB_NAME_SIZE); \
		__entry->region = (r)->id;				\
	} while (0)

TRACE_EVENT(pagelab_fault,
	TP_PROTO(const struct pagelab_fault *fault, bool write, u64 latency_ns),
	TP_ARGS(fault, write, latency_ns),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u64, latency_ns)
		__field(u32, region)
		__field(u32, page)
		__field(u8, kind)
		__field(u8, write)
	),
	TP_fast_assign(
		pagelab_assign_region(fault->region);
		__entry->latency_ns = latency_ns;
		__entry->page = fault->index;
		__entry->kind = fault->kind;
		__entry->write = write;
	),
	TP_printk("pool=%s region=%u page=%u kind=%s write=%u latency_ns=%llu",
		  __entry->pool, __entry->region, __entry->page,
		  pagelab_show_kind(__entry->kind), __entry->write, __entry->latency_ns)
);

TRACE_EVENT(pagelab_evict,
	TP_PROTO(const struct pagelab_page *page, bool dirty, enum pagelab_reason reason),
	TP_ARGS(page, dirty, reason),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, region)
		__field(u32, page)
		__field(u8, dirty)
		__field(u8, reason)
	),
	TP_fast_assign(
		pagelab_assign_region(page->region);
		__entry->page = page->index;
		__entry->dirty = dirty;
		__entry->reason = reason;
	),
	TP_printk("pool=%s region=%u page=%u dirty=%u reason=%s",
		  __entry->pool, __entry->region, __entry->page, __entry->dirty,
		  pagelab_show_reason(__entry->reason))
);

DECLARE_EVENT_CLASS(pagelab_request,
	TP_PROTO(const struct pagelab_io *io),
	TP_ARGS(io),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, region)
		__field(u32, page)
		__field(u32, slot)
		__field(u32, nr_pages)
		__field(int, error)
		__field(u8, urgent)
	),
	TP_fast_assign(
		pagelab_assign_region(io->region);
		__entry->page = io->pages[0]->index;
		__entry->slot = io->pages[0]->slot;
		__entry->nr_pages = io->nr_pages;
		__entry->error = io->error;
		__entry->urgent = io->urgent;
	),
	TP_printk("pool=%s region=%u page=%u slot=%u nr_pages=%u urgent=%u error=%d",
		  __entry->pool, __entry->region, __entry->page, __entry->slot,
		  __entry->nr_pages, __entry->urgent, __entry->error)
);

DEFINE_EVENT(pagelab_request, pagelab_writeback,
	TP_PROTO(const struct pagelab_io *io),
	TP_ARGS(io)
);

DEFINE_EVENT(pagelab_request, pagelab_read,
	TP_PROTO(const struct pagelab_io *io),
	TP_ARGS(io)
);

TRACE_EVENT(pagelab_scan,
	TP_PROTO(const struct pagelab_pool *pool, u32 free, u32 scanned, u32 evicted),
	TP_ARGS(pool, free, scanned, evicted),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, free)
		__field(u32, lotsfree)
		__field(u32, desfree)
		__field(u32, minfree)
		__field(u32, rate)
		__field(u32, scanned)
		__field(u32, evicted)
	),
	TP_fast_assign(
		memcpy(__entry->pool, pool->name, PAGELAB_NAME_SIZE);
		__entry->free = free;
		__entry->lotsfree = pagelab_setting(pool, LOTSFREE);
		__entry->desfree = pagelab_setting(pool, DESFREE);
		__entry->minfree = pagelab_setting(pool, MINFREE);
		__entry->rate = pool->daemon.scan_rate;
		__entry->scanned = scanned;
		__entry->evicted = evicted;
	),
	TP_printk("pool=%s free=%u lotsfree=%u desfree=%u minfree=%u rate=%u scanned=%u evicted=%u",
		  __entry->pool, __entry->free, __entry->lotsfree, __entry->desfree,
		  __entry->minfree, __entry->rate, __entry->scanned, __entry->evicted)
);

/* Repeated at every tick, because a recording can start at any time. */
TRACE_EVENT(pagelab_pool,
	TP_PROTO(const struct pagelab_pool *pool),
	TP_ARGS(pool),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__array(char, policy, PAGELAB_NAME_SIZE)
		__array(char, allocation, PAGELAB_NAME_SIZE)
		__field(u32, frames)
	),
	TP_fast_assign(
		memcpy(__entry->pool, pool->name, PAGELAB_NAME_SIZE);
		strscpy_pad(__entry->policy, pool->policy.type->name, PAGELAB_NAME_SIZE);
		strscpy_pad(__entry->allocation, pool->allocation->name, PAGELAB_NAME_SIZE);
		__entry->frames = pool->limit;
	),
	TP_printk("pool=%s frames=%u policy=%s allocation=%s",
		  __entry->pool, __entry->frames, __entry->policy, __entry->allocation)
);

DECLARE_EVENT_CLASS(pagelab_standing,
	TP_PROTO(const struct pagelab_region *region),
	TP_ARGS(region),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, region)
		__field(u32, working_set)
		__field(u32, resident)
		__field(u32, quota)
		__field(u32, fault_rate)
	),
	TP_fast_assign(
		pagelab_assign_region(region);
		__entry->working_set = region->usage.working_set;
		__entry->resident = region->resident;
		__entry->quota = region->quota;
		__entry->fault_rate = region->usage.fault_rate;
	),
	TP_printk("pool=%s region=%u working_set=%u resident=%u quota=%u fault_rate=%u",
		  __entry->pool, __entry->region, __entry->working_set, __entry->resident,
		  __entry->quota, __entry->fault_rate)
);

DEFINE_EVENT(pagelab_standing, pagelab_working_set,
	TP_PROTO(const struct pagelab_region *region),
	TP_ARGS(region)
);

DEFINE_EVENT(pagelab_standing, pagelab_quota,
	TP_PROTO(const struct pagelab_region *region),
	TP_ARGS(region)
);

DEFINE_EVENT(pagelab_standing, pagelab_suspend,
	TP_PROTO(const struct pagelab_region *region),
	TP_ARGS(region)
);

DEFINE_EVENT(pagelab_standing, pagelab_resume,
	TP_PROTO(const struct pagelab_region *region),
	TP_ARGS(region)
);

TRACE_EVENT(pagelab_curve,
	TP_PROTO(const struct pagelab_region *region, u64 frames, u32 miss_rate),
	TP_ARGS(region, frames, miss_rate),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u64, frames)
		__field(u32, region)
		__field(u32, miss_rate)
	),
	TP_fast_assign(
		pagelab_assign_region(region);
		__entry->frames = frames;
		__entry->miss_rate = miss_rate;
	),
	TP_printk("pool=%s region=%u frames=%llu miss_rate=%u",
		  __entry->pool, __entry->region, __entry->frames, __entry->miss_rate)
);

DECLARE_EVENT_CLASS(pagelab_range,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, region)
		__field(u32, page)
		__field(u32, nr_pages)
	),
	TP_fast_assign(
		pagelab_assign_region(region);
		__entry->page = page;
		__entry->nr_pages = nr_pages;
	),
	TP_printk("pool=%s region=%u page=%u nr_pages=%u",
		  __entry->pool, __entry->region, __entry->page, __entry->nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_discard,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_prefetch,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_prepage,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_clean,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_lock,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

DEFINE_EVENT(pagelab_range, pagelab_modified,
	TP_PROTO(const struct pagelab_region *region, u32 page, u32 nr_pages),
	TP_ARGS(region, page, nr_pages)
);

TRACE_EVENT(pagelab_fork,
	TP_PROTO(const struct pagelab_region *child, const struct pagelab_region *parent,
		 u32 page, u32 nr_pages),
	TP_ARGS(child, parent, page, nr_pages),
	TP_STRUCT__entry(
		__array(char, pool, PAGELAB_NAME_SIZE)
		__field(u32, region)
		__field(u32, page)
		__field(u32, nr_pages)
		__field(u32, parent)
	),
	TP_fast_assign(
		pagelab_assign_region(child);
		__entry->page = page;
		__entry->nr_pages = nr_pages;
		__entry->parent = parent->id;
	),
	TP_printk("pool=%s region=%u page=%u nr_pages=%u parent=%u",
		  __entry->pool, __entry->region, __entry->page, __entry->nr_pages, __entry->parent)
);

#endif /* PAGELAB_CORE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
