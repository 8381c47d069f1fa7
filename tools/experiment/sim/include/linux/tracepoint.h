/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints that do nothing. */
#ifndef PAGELAB_SIM_LINUX_TRACEPOINT_H
#define PAGELAB_SIM_LINUX_TRACEPOINT_H

#include <linux/types.h>

#define TP_PROTO(...)	__VA_ARGS__

#define TRACE_DEFINE_ENUM(value)
#define DECLARE_EVENT_CLASS(...)
#define TRACE_EVENT(name, proto, ...)		static inline void trace_##name(proto) {}
#define DEFINE_EVENT(class, name, proto, ...)	static inline void trace_##name(proto) {}

#endif
