// SPDX-License-Identifier: GPL-2.0
/* A table with the page in one column and, perhaps, reads and writes in another. */
#include <string.h>

#include "experiment/trace/reader.h"
#include "experiment/trace/row.h"
#include "lib/alloc.h"
#include "lib/parse.h"

#define NO_COLUMN ((size_t)-1)

/* Headers that give a column away. */
#define PAGE_HEADERS \
	"page pages page_id pageid page_no page_number vpn pfn lbn lba block blockno sector"
#define ADDRESS_HEADERS "address addr vaddr virtual_address offset"
#define KEY_HEADERS "obj_id object_id object key"
#define FLAG_HEADERS "write is_write iswrite dirty"
#define ACCESS_HEADERS "op operation rw r/w access type mode " FLAG_HEADERS

/* The ways in which a column says read and write. */
enum { IN_WORDS, IN_FLAGS, IN_SCSI_COMMANDS };

static const struct dialect {
	const char *reads, *writes;
} dialects[] = {
	[IN_WORDS] = { "r read l load i fetch get", "w write s store m modify set put" },
	[IN_FLAGS] = { "0 false no", "1 true yes" },
	[IN_SCSI_COMMANDS] = { "08 28 a8 88", "0a 2a aa 8a" },
};

struct csv {
	char delimiter;
	size_t columns;
	size_t page_column, write_column;
	const struct dialect *dialect;
	bool starts_with_number;	/* most rows do, so "Total" there is no data */
};

/* What choosing the columns has to go by. Without a header, @header has no fields. */
struct table {
	struct row header;
	struct sample *sample;
};

static size_t find_header(const struct row *header, const char *names)
{
	for (size_t i = 0; i < header->count; i++)
		if (word_in(header->fields[i], names))
			return i;
	return NO_COLUMN;
}

static size_t find_named(const struct row *header, const char *name)
{
	for (size_t i = 0; i < header->count; i++)
		if (header->fields[i].length == strlen(name) &&
		    !strncasecmp(header->fields[i].text, name, strlen(name)))
			return i;
	return NO_COLUMN;
}

static size_t guess_page_header(const struct row *header)
{
	static const char * const guesses[] = { PAGE_HEADERS, ADDRESS_HEADERS, KEY_HEADERS };
	size_t column = NO_COLUMN;

	for (size_t i = 0; i < ARRAY_SIZE(guesses) && column == NO_COLUMN; i++)
		column = find_header(header, guesses[i]);
	return column;
}

static bool has_number(const struct row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (is_numeric(row->fields[i]))
			return true;
	return false;
}

/* A header has no numbers, and sits on a row of its own width that it explains. */
static bool is_header(const struct sample *sample, size_t index, const char *column)
{
	char delimiter = row_delimiter(sample->lines[index]);
	struct row header, below;

	if (row_split(sample->lines[index], delimiter, &header) || has_number(&header))
		return false;
	if (column && find_named(&header, column) != NO_COLUMN)
		return true;
	if (index + 1 == sample->count)
		return guess_page_header(&header) != NO_COLUMN;
	if (row_split(sample->lines[index + 1], delimiter, &below) ||
	    below.count < row_used(&header) || row_used(&below) > header.count)
		return false;
	return guess_page_header(&header) != NO_COLUMN ||
	       (row_used(&header) == row_used(&below) && has_number(&below));
}

/* The number of lines up to and including the header, or 0 if there is none. */
static size_t header_lines(const struct sample *sample, const char *column)
{
	for (size_t i = 0; i < sample->count && i <= MAX_TITLES; i++) {
		if (is_header(sample, i, column))
			return i + 1;
		if (!line_is_title(sample->lines[i]))
			break;
	}
	return 0;
}

/* Words between blanks are more often a title, so those tables need --column. */
static bool csv_probe(const struct sample *sample)
{
	size_t lines = header_lines(sample, NULL);

	return lines && row_delimiter(sample->lines[lines - 1]) != ' ';
}

/* An empty field if the line has none there. */
static struct span field_at(const struct csv *csv, struct span line, size_t column)
{
	struct row row;

	if (row_split(line, csv->delimiter, &row) || column >= row.count)
		return (struct span){ "", 0 };
	return row.fields[column];
}

static struct survey survey_column(const struct csv *csv, const struct table *table, size_t column)
{
	struct survey survey = {};
	const struct span *line;

	for_each_data_line(line, table->sample) {
		struct span field = field_at(csv, *line, column);

		if (field.length)
			survey_add(&survey, field);
	}
	return survey;
}

static size_t only_numeric_column(const struct csv *csv, const struct table *table)
{
	size_t found = NO_COLUMN;

	for (size_t column = 0; column < csv->columns; column++) {
		struct survey survey = survey_column(csv, table, column);

		if (survey.numbers <= survey.names)
			continue;
		if (found != NO_COLUMN)
			return NO_COLUMN;
		found = column;
	}
	return found;
}

static bool speaks(const struct csv *csv, const struct table *table, size_t column,
		   const struct dialect *dialect)
{
	size_t known = 0, unknown = 0;
	const struct span *line;

	for_each_data_line(line, table->sample) {
		struct span field = field_at(csv, *line, column);

		if (word_in(field, dialect->reads) || word_in(field, dialect->writes))
			known++;
		else if (field.length)
			unknown++;
	}
	return known > unknown;
}

/* Under a header such as "op", 0 and 1 could mean anything. */
static const struct dialect *find_dialect(const struct csv *csv, const struct table *table,
					  size_t column, bool is_flag)
{
	for (size_t i = 0; i < ARRAY_SIZE(dialects); i++)
		if ((is_flag || i != IN_FLAGS) && speaks(csv, table, column, &dialects[i]))
			return &dialects[i];
	return NULL;
}

/* The line to show when the user has to choose. */
static struct span first_row(const struct table *table)
{
	return table->sample->lines[table->sample->titles - !!table->header.count];
}

static int given_column(struct trace *trace, const struct table *table, const char *given,
			size_t *column)
{
	const struct csv *csv = trace->state;
	u64 number;

	*column = find_named(&table->header, given);
	if (!parse_u64(given, &number) && number <= csv->columns)
		*column = number - 1;
	if (*column == NO_COLUMN)
		return trace_error(trace, "no column '%s' among the %zu of '%s'",
				   given, csv->columns, shown(first_row(table)));
	return 0;
}

static struct span header_of(const struct table *table, size_t column)
{
	return column < table->header.count ? table->header.fields[column] :
					      (struct span){ "no header", strlen("no header") };
}

static int choose_page_column(struct trace *trace, const struct table *table)
{
	struct csv *csv = trace->state;

	if (trace->options.column)
		return given_column(trace, table, trace->options.column, &csv->page_column);
	csv->page_column = guess_page_header(&table->header);
	if (csv->page_column == NO_COLUMN)
		csv->page_column = only_numeric_column(csv, table);
	if (csv->page_column == NO_COLUMN)
		return trace_error(trace, "which column of '%s' is the page? Give --column NAME or N",
				   shown(first_row(table)));
	trace_note(trace, "assuming that the page is in column %zu (%s) (see --column)",
		   csv->page_column + 1, shown(header_of(table, csv->page_column)));
	return 0;
}

static void guess_write_column(struct trace *trace, const struct table *table)
{
	struct csv *csv = trace->state;

	for (size_t column = 0; column < csv->columns; column++) {
		struct span header = header_of(table, column);

		if (column == csv->page_column)
			continue;
		if (word_in(header, ACCESS_HEADERS))
			csv->dialect = find_dialect(csv, table, column, word_in(header, FLAG_HEADERS));
		else if (speaks(csv, table, column, &dialects[IN_WORDS]))
			csv->dialect = &dialects[IN_WORDS];
		if (!csv->dialect)
			continue;
		csv->write_column = column;
		trace_note(trace, "assuming that column %zu (%s) marks writes with one of '%s' %s",
			   column + 1, shown(header), csv->dialect->writes, "(see --write-column)");
		return;
	}
	trace_note(trace, "assuming that every reference is a read (see --write-column)");
}

static int choose_write_column(struct trace *trace, const struct table *table)
{
	const char *given = trace->options.write_column;
	struct csv *csv = trace->state;

	if (!given)
		guess_write_column(trace, table);
	if (!given || !strcmp(given, "none"))
		return 0;
	if (given_column(trace, table, given, &csv->write_column))
		return -1;
	csv->dialect = find_dialect(csv, table, csv->write_column, true) ?: &dialects[IN_WORDS];
	return 0;
}

static void settle_column(struct trace *trace, const struct table *table)
{
	const struct csv *csv = trace->state;
	struct survey survey = survey_column(csv, table, csv->page_column);
	struct span header = header_of(table, csv->page_column);
	enum trace_unit hint = TRACE_UNIT_AUTO;

	if (word_in(header, ADDRESS_HEADERS))
		hint = TRACE_UNIT_ADDRESS;
	else if (word_in(header, PAGE_HEADERS " id " KEY_HEADERS))
		hint = TRACE_UNIT_PAGE;
	settle_by_survey(trace, &survey, hint);
	/* Keys come from programs, to which case matters. */
	trace->names.exact_case = true;
}

static int csv_start(struct trace *trace, struct sample *sample)
{
	size_t lines = header_lines(sample, trace->options.column);
	struct csv *csv = xcalloc(1, sizeof(*csv));
	struct table table = { .sample = sample };
	struct survey leftmost;
	const char *problem;
	struct span first;

	trace->state = csv;
	if (!sample->count)
		return trace_error(trace, "no complete row within the first %zu bytes", MAX_LINE);
	if (lines == sample->count && trace->stream->ended)
		return trace_error(trace, "the trace is empty: it has only a header");
	trace->has_header = lines;
	sample->titles = lines ?: sample->titles;
	first = sample->lines[sample->titles - trace->has_header];
	csv->delimiter = row_delimiter(first);
	problem = row_split(first, csv->delimiter, &table.header);
	if (problem)
		return trace_error(trace, "the first row, '%s', %s", shown(first), problem);
	csv->columns = table.header.count;
	if (!trace->has_header) {
		table.header.count = 0;
		trace_note(trace, "assuming that there is no header");
	}
	if (choose_page_column(trace, &table) || choose_write_column(trace, &table))
		return -1;
	settle_column(trace, &table);
	leftmost = survey_column(csv, &table, 0);
	csv->starts_with_number = leftmost.numbers > leftmost.names;
	return 0;
}

static int parse_access(struct trace *trace, const struct row *row, bool *write)
{
	const struct csv *csv = trace->state;
	struct span field;

	*write = false;
	if (!csv->dialect)
		return 0;
	if (csv->write_column >= row->count)
		return trace_error(trace, "the row ends before column %zu", csv->write_column + 1);
	field = row->fields[csv->write_column];
	*write = word_in(field, csv->dialect->writes);
	if (*write || !field.length || word_in(field, csv->dialect->reads))
		return 0;
	return trace_error(trace, "'%s' in column %zu is neither a read (%s) nor a write (%s)",
			   shown(field), csv->write_column + 1,
			   csv->dialect->reads, csv->dialect->writes);
}

static int csv_parse(struct trace *trace, struct span line)
{
	const struct csv *csv = trace->state;
	const char *problem;
	struct row row;
	bool write;

	problem = row_split(line, csv->delimiter, &row);
	if (problem)
		return trace_error(trace, "the row '%s' %s", shown(line), problem);
	if (csv->starts_with_number && word_in(row.fields[0], "total totals sum")) {
		trace_note(trace, "skipping the totals '%s'", shown(line));
		return 0;
	}
	if (row_used(&row) > csv->columns)
		return trace_error(trace, "the row '%s' has %zu columns, and the first has %zu",
				   shown(line), row_used(&row), csv->columns);
	if (csv->page_column >= row.count || !row.fields[csv->page_column].length)
		return trace_error(trace, "the row '%s' has no page in column %zu",
				   shown(line), csv->page_column + 1);
	if (parse_access(trace, &row, &write))
		return -1;
	return emit_word(trace, row.fields[csv->page_column], write);
}

const struct trace_format csv_format = {
	.name = "csv",
	.description = "a table",
	.probe = csv_probe,
	.start = csv_start,
	.parse = csv_parse,
};
