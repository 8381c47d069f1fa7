/* SPDX-License-Identifier: GPL-2.0 */
/* The page that a report fills: HTML with pictures, or plain text without. */
#ifndef PAGELAB_REPORT_DOCUMENT_H
#define PAGELAB_REPORT_DOCUMENT_H

#include "lib/plot.h"
#include "view/report/vector.h"

#define PICTURE_WIDTH	920

struct page {
	bool plain;
	const char *svg_directory;	/* where to save each picture too, or NULL */

	FILE *out;
	char *text;
	size_t size;
	DECLARE_VECTOR(cells, char *);		/* of the table that is being filled */
	DECLARE_VECTOR(pictures, char *);	/* the names used so far */
};

enum text_style {
	TEXT_SECTION,
	TEXT_HEADING,
	TEXT_NOTE,
	TEXT_WARNING,
	TEXT_CAPTION,	/* explains a picture, so plain text goes without */
};

/* Nothing that is passed to these functions is taken for markup. */
void page_begin(struct page *page, const char *title);
__printf(3, 4) void page_text(struct page *page, enum text_style style, const char *format, ...);

/* Finishes @plot. @name is for its file, and @description for those who cannot see it. */
void page_picture(struct page *page, struct plot *plot, const char *name, const char *description);

/* Add the cells row by row, the header first. The first @labels columns are not numbers. */
__printf(2, 3) void page_cell(struct page *page, const char *format, ...);
void page_count_cell(struct page *page, u64 count);
void page_table(struct page *page, size_t columns, size_t labels);

/* Writes it all at once, so that bad input leaves @path as it was. NULL is stdout. */
void page_finish(struct page *page, const char *path);

#endif
