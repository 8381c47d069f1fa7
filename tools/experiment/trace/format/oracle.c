// SPDX-License-Identifier: GPL-2.0
/* libCacheSim's oracleGeneral: little-endian records, each a read of one object. */
#include <endian.h>

#include "experiment/trace/reader.h"

#define SNIFFED_RECORDS 256

struct oracle_record {
	__le32 time;
	__le64 id;
	__le32 size;
	__le64 next_use;	/* the number of a later record, or "never" */
} __packed;

/* There is no magic number, but text and most other data fail this at once. */
static bool is_plausible(const struct oracle_record *record)
{
	s64 next_use = le64toh(record->next_use);

	return next_use == -1 || next_use == INT64_MAX || (next_use > 0 && next_use < 1LL << 40);
}

static bool oracle_sniff(const u8 *data, size_t length)
{
	const struct oracle_record *records = (const void *)data;
	size_t count = length / sizeof(*records);
	bool is_text = true;

	for (size_t i = 0; i < count && i < SNIFFED_RECORDS; i++) {
		u64 top_half = le64toh(records[i].next_use) >> 32;

		if (!is_plausible(&records[i]))
			return false;
		/* UTF-32 is plausible too, but always has a character here. */
		is_text &= top_half && top_half <= UINT8_MAX;
	}
	return !is_text;
}

static int oracle_start(struct trace *trace, struct sample *sample)
{
	settle_fixed(trace, TRACE_UNIT_PAGE, 10);
	return 0;
}

static int oracle_read(struct trace *trace)
{
	struct stream *stream = trace->stream;
	const struct oracle_record *record;

	if (trace_fill(trace, BATCH * sizeof(*record)))
		return -1;
	while (trace->count < BATCH && stream_buffered(stream)) {
		if (stream_buffered(stream) < sizeof(*record))
			return trace_error(trace, "truncated: the last record has %zu of %zu bytes",
					   stream_buffered(stream), sizeof(*record));
		record = (const void *)stream->next;
		trace_emit(trace, le64toh(record->id), false);
		stream->next += sizeof(*record);
	}
	return 0;
}

const struct trace_format oracle_format = {
	.name = "oracle-general",
	.description = "libCacheSim's oracleGeneral, each object a page",
	.sniff = oracle_sniff,
	.start = oracle_start,
	.read = oracle_read,
};
