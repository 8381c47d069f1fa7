// SPDX-License-Identifier: GPL-2.0
/* Decoders that turn UTF-16 and UTF-32 into UTF-8. */
#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "experiment/trace/stream.h"

#define BYTE_ORDER_MARK 0xfeff
#define SNIFFED_CHARACTERS 64

static u32 code_unit(const u8 *data, size_t width, bool big_endian)
{
	u32 code = 0;

	for (size_t i = 0; i < width; i++)
		code = code << 8 | data[big_endian ? i : width - 1 - i];
	return code;
}

/* Without a byte-order mark, a trace still shows by being nearly all ASCII. */
static bool unicode_sniff(const struct decoder *decoder, const u8 *data, size_t length)
{
	size_t width = strstr(decoder->name, "32") ? 4 : 2;
	bool big_endian = strstr(decoder->name, "BE");
	size_t ascii = 0, count;

	for (count = 0; count < SNIFFED_CHARACTERS && count < length / width; count++) {
		u32 code = code_unit(data + count * width, width, big_endian);

		if (!count && code == BYTE_ORDER_MARK)
			return true;
		if (!code)
			return false;
		ascii += code < 0x80;
	}
	return ascii > count / 2;
}

static void *unicode_start(const struct decoder *decoder)
{
	iconv_t converter = iconv_open("UTF-8", decoder->name);

	return converter == (iconv_t)-1 ? NULL : converter;
}

static const char *unicode_step(void *state, struct transfer *transfer)
{
	size_t in_left = transfer->in_end - transfer->in;
	size_t out_left = transfer->out_end - transfer->out;
	size_t result = iconv(state, &transfer->in, &in_left, &transfer->out, &out_left);

	transfer->complete = true;
	return result == (size_t)-1 && errno == EILSEQ ? "has an invalid character" : NULL;
}

static void unicode_stop(void *state)
{
	iconv_close(state);
}

/* UTF-32 comes first: its little-endian mark starts with that of UTF-16. */
const struct decoder encodings[] = {
	{ "UTF-32LE", unicode_sniff, unicode_start, unicode_step, unicode_stop },
	{ "UTF-32BE", unicode_sniff, unicode_start, unicode_step, unicode_stop },
	{ "UTF-16LE", unicode_sniff, unicode_start, unicode_step, unicode_stop },
	{ "UTF-16BE", unicode_sniff, unicode_start, unicode_step, unicode_stop },
	{}
};
