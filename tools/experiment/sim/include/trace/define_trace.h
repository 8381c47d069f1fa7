/* SPDX-License-Identifier: GPL-2.0 */
/* A header of tracepoints ends by including this, which here has nothing to define. */
