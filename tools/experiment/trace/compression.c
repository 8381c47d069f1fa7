// SPDX-License-Identifier: GPL-2.0
/* Decoders for gzip, zstd and xz. Each also reads files joined with cat. */
#include <lzma.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "experiment/trace/stream.h"
#include "lib/alloc.h"

/* A few bytes of header can ask for any amount of memory. */
#define MAX_WINDOW_LOG 28
#define TOO_LARGE "needs more than the limit of 256 MiB to unpack; unpack it into a pipe"
#define CORRUPT "is corrupt"

static bool gzip_sniff(const struct decoder *decoder, const u8 *data, size_t length)
{
	return length >= 3 && !memcmp(data, "\x1f\x8b\x08", 3);
}

static void *gzip_start(const struct decoder *decoder)
{
	z_stream *gzip = xcalloc(1, sizeof(*gzip));

	/* zlib's way to ask for a gzip header is to add 16. */
	if (inflateInit2(gzip, MAX_WBITS + 16) == Z_OK)
		return gzip;
	free(gzip);
	return NULL;
}

static const char *gzip_step(void *state, struct transfer *transfer)
{
	z_stream *gzip = state;
	int result;

	if (transfer->complete) {
		/* Like gzip itself, allow zeros as padding. */
		if (!*transfer->in) {
			transfer->in++;
			return NULL;
		}
		inflateReset(gzip);
	}
	gzip->next_in = (u8 *)transfer->in;
	gzip->avail_in = transfer->in_end - transfer->in;
	gzip->next_out = (u8 *)transfer->out;
	gzip->avail_out = transfer->out_end - transfer->out;
	result = inflate(gzip, Z_NO_FLUSH);
	transfer->in = (char *)gzip->next_in;
	transfer->out = (char *)gzip->next_out;
	transfer->complete = result == Z_STREAM_END;
	return transfer->complete || result == Z_OK || result == Z_BUF_ERROR ? NULL : CORRUPT;
}

static void gzip_stop(void *state)
{
	inflateEnd(state);
	free(state);
}

static bool zstd_sniff(const struct decoder *decoder, const u8 *data, size_t length)
{
	if (length < 4)
		return false;
	/* pzstd starts with a skippable frame. */
	return !memcmp(data, "\x28\xb5\x2f\xfd", 4) || !memcmp(data, "\x50\x2a\x4d\x18", 4);
}

static void *zstd_start(const struct decoder *decoder)
{
	ZSTD_DCtx *zstd = ZSTD_createDCtx();

	if (zstd)
		ZSTD_DCtx_setParameter(zstd, ZSTD_d_windowLogMax, MAX_WINDOW_LOG);
	return zstd;
}

static const char *zstd_step(void *state, struct transfer *transfer)
{
	ZSTD_inBuffer in = { transfer->in, transfer->in_end - transfer->in, 0 };
	ZSTD_outBuffer out = { transfer->out, transfer->out_end - transfer->out, 0 };
	size_t result = ZSTD_decompressStream(state, &out, &in);

	transfer->in += in.pos;
	transfer->out += out.pos;
	transfer->complete = !result;
	if (ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge)
		return TOO_LARGE;
	return ZSTD_isError(result) ? CORRUPT : NULL;
}

static void zstd_stop(void *state)
{
	ZSTD_freeDCtx(state);
}

static bool xz_sniff(const struct decoder *decoder, const u8 *data, size_t length)
{
	return length >= 6 && !memcmp(data, "\3757zXZ\0", 6);
}

static void *xz_start(const struct decoder *decoder)
{
	lzma_stream *xz = xcalloc(1, sizeof(*xz));

	if (lzma_stream_decoder(xz, 1 << MAX_WINDOW_LOG, LZMA_CONCATENATED) == LZMA_OK)
		return xz;
	free(xz);
	return NULL;
}

static const char *xz_step(void *state, struct transfer *transfer)
{
	lzma_stream *xz = state;
	lzma_ret result;

	xz->next_in = (u8 *)transfer->in;
	xz->avail_in = transfer->in_end - transfer->in;
	xz->next_out = (u8 *)transfer->out;
	xz->avail_out = transfer->out_end - transfer->out;
	result = lzma_code(xz, transfer->last ? LZMA_FINISH : LZMA_RUN);
	transfer->in = (char *)xz->next_in;
	transfer->out = (char *)xz->next_out;
	transfer->complete = result == LZMA_STREAM_END;
	if (result == LZMA_MEMLIMIT_ERROR)
		return TOO_LARGE;
	return transfer->complete || result == LZMA_OK || result == LZMA_BUF_ERROR ? NULL : CORRUPT;
}

static void xz_stop(void *state)
{
	lzma_end(state);
	free(state);
}

const struct decoder compressions[] = {
	{ "gzip", gzip_sniff, gzip_start, gzip_step, gzip_stop },
	{ "zstd", zstd_sniff, zstd_start, zstd_step, zstd_stop },
	{ "xz", xz_sniff, xz_start, xz_step, xz_stop },
	{}
};
