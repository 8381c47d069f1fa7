// SPDX-License-Identifier: GPL-2.0
/* The tracepoints' code, here at the bottom so that every layer may use it. */
#define CREATE_TRACE_POINTS
#include "core/trace.h"
