// SPDX-License-Identifier: GPL-2.0
/* Strict parsing of numbers and sizes. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "lib/message.h"
#include "lib/parse.h"

#define DIGITS "0123456789"

static unsigned int digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 'a' - 'A';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : 16;
}

int parse_digits(const char *text, size_t length, unsigned int radix, u64 *value)
{
	bool overflow = false;
	u64 sum = 0;

	if (!length)
		return -EINVAL;
	while (length--) {
		unsigned int digit = digit_value(*text++);

		if (digit >= radix)
			return -EINVAL;
		overflow |= __builtin_mul_overflow(sum, radix, &sum);
		overflow |= __builtin_add_overflow(sum, digit, &sum);
	}
	if (overflow)
		return -ERANGE;
	*value = sum;
	return 0;
}

int parse_u64(const char *text, u64 *value)
{
	return parse_digits(text, strlen(text), 10, value);
}

/* Returns the bytes in a unit, or 0 if @name is not one. */
static u64 unit_bytes(const char *name)
{
	static const char prefixes[] = "KMGTP";
	const char *prefix;

	if (!*name || !strcasecmp(name, "B"))
		return 1;
	prefix = strchr(prefixes, toupper((u8)*name++));
	if (!prefix || (*name && strcasecmp(name, "B") && strcasecmp(name, "iB")))
		return 0;
	return 1024ULL << (10 * (prefix - prefixes));
}

int parse_size(const char *text, u64 *bytes)
{
	size_t whole_digits = strspn(text, DIGITS);
	bool has_point = text[whole_digits] == '.';
	const char *decimals = text + whole_digits + has_point;
	size_t places = strspn(decimals, DIGITS);
	u64 unit = unit_bytes(decimals + places);
	u64 whole, fraction = 0;
	int error;

	if (!unit || (has_point && (!places || unit == 1)))
		return -EINVAL;
	error = parse_digits(text, whole_digits, 10, &whole);
	if (error)
		return error;
	if (whole > U64_MAX / unit)
		return -ERANGE;
	while (places--)
		fraction = (fraction + digit_value(decimals[places]) * unit) / 10;
	*bytes = whole * unit + fraction;
	return 0;
}

u64 option_u64(const char *option, const char *text, u64 min, u64 max)
{
	u64 value;

	if (parse_u64(text, &value) || value < min || value > max)
		die_usage("%s takes a whole number from %llu to %llu, not '%s'",
			  option, min, max, text);
	return value;
}

u64 option_size(const char *option, const char *text, u64 min, u64 max)
{
	u64 bytes;
	int error = parse_size(text, &bytes);

	if (error == -EINVAL)
		die_usage("%s takes a size such as 4096, 64M or 1.5G, not '%s'", option, text);
	if (error || bytes < min || bytes > max)
		die_usage("%s takes a size from %llu to %llu bytes, not '%s'",
			  option, min, max, text);
	return bytes;
}

double option_double(const char *option, const char *text, double min, double max)
{
	char *end;
	double value = strtod(text, &end);

	/* strtod() alone would let in blanks, "nan" and hexadecimal. */
	if (end == text || *end || text[strspn(text, DIGITS ".eE+-")] ||
	    value < min || value > max)
		die_usage("%s takes a number from %g to %g, not '%s'", option, min, max, text);
	return value;
}
