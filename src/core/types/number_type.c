/*
 * number_type.c
 *		The built-in types of numbers and times, and their values as float8.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/timestamp.h"

#include "core/compat.h"
#include "core/types/number_type.h"

bool
is_integer_type(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID;
}

#define DAYS_FROM_1970_TO_2000 (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE)

bool
is_number_type(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID ||
		   type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
}

bool
is_time_type(Oid type)
{
	return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID ||
		   type == TIMEOID || type == INTERVALOID;
}

/*
 * Does number_to_double() keep the type's order?  Intervals do not: a year
 * sorts as 360 days, and counts as 365.25.
 */
bool
sorts_as_double(Oid type)
{
	return is_number_type(type) || (is_time_type(type) && type != INTERVALOID);
}

static double
date_to_seconds(DateADT date)
{
	if (DATE_NOT_FINITE(date))
		return date < 0 ? -INFINITY : INFINITY;
	return ((double) date + DAYS_FROM_1970_TO_2000) * SECS_PER_DAY;
}

static double
timestamp_to_seconds(Timestamp time)
{
	if (TIMESTAMP_NOT_FINITE(time))
		return time < 0 ? -INFINITY : INFINITY;
	return ((double) time + (double) (DAYS_FROM_1970_TO_2000 * USECS_PER_DAY)) /
		   USECS_PER_SEC;
}

static double
interval_to_seconds(Datum value)
{
	const Interval *span = DatumGetIntervalP(value);
	int years = span->month / MONTHS_PER_YEAR;
	int months = span->month % MONTHS_PER_YEAR;

	if (!DatumGetBool(DirectFunctionCall1(interval_finite, value)))
		return span->month < 0 ? -INFINITY : INFINITY;
	return (years * DAYS_PER_YEAR + months * DAYS_PER_MONTH + span->day) *
			   SECS_PER_DAY +
		   (double) span->time / USECS_PER_SEC;
}

/*
 * The server converts a numeric by printing and parsing it.  But most are a
 * small integer times a small power of ten, both exact as float8, and then one
 * operation rounds just as well.  numeric.c does not export its layout, though
 * pg_upgrade keeps that fixed: a header, then digits in base 10,000.
 */
#define NUMERIC_FORMAT_BITS 0xC000
#define NUMERIC_FORMAT_SHORT 0x8000
#define SHORT_IS_NEGATIVE 0x2000
#define SHORT_WEIGHT_SIGN 0x0040
#define SHORT_WEIGHT_BITS 0x003F

static bool
convert_small_numeric(Datum value, double *result)
{
	static const double powers[] = {1, 1e4, 1e8, 1e12, 1e16, 1e20};
	const struct varlena *stored = PG_DETOAST_DATUM_PACKED(value);
	const char *data = VARDATA_ANY(stored);
	int ndigits = (int) (VARSIZE_ANY_EXHDR(stored) / sizeof(uint16)) - 1;
	uint64 mantissa = 0;
	uint16 header;
	int exponent;

	memcpy(&header, data, sizeof(header));
	exponent = (header & SHORT_WEIGHT_BITS) - (header & SHORT_WEIGHT_SIGN) + 1 -
			   ndigits;
	if ((header & NUMERIC_FORMAT_BITS) != NUMERIC_FORMAT_SHORT || ndigits > 4 ||
		abs(exponent) >= (int) lengthof(powers))
		return false;

	for (int i = 1; i <= ndigits; i++)
	{
		uint16 digit;

		memcpy(&digit, data + i * sizeof(digit), sizeof(digit));
		mantissa = mantissa * 10000 + digit;
	}
	*result = exponent < 0 ? (double) mantissa / powers[-exponent]
						   : (double) mantissa * powers[exponent];
	if (header & SHORT_IS_NEGATIVE)
		*result = -*result;
	return mantissa <= UINT64CONST(1) << DBL_MANT_DIG;
}

static double
numeric_to_double(Datum value)
{
	double result;

	if (convert_small_numeric(value, &result))
		return result;
	return DatumGetFloat8(
		DirectFunctionCall1(numeric_float8_no_overflow, value));
}

/* A time is in seconds, as extract(epoch FROM ...) counts them. */
double
number_to_double(Oid type, Datum value)
{
	switch (type)
	{
		case INT2OID:
			return DatumGetInt16(value);
		case INT4OID:
			return DatumGetInt32(value);
		case INT8OID:
			return (double) DatumGetInt64(value);
		case FLOAT4OID:
			return DatumGetFloat4(value);
		case FLOAT8OID:
			return DatumGetFloat8(value);
		case DATEOID:
			return date_to_seconds(DatumGetDateADT(value));
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return timestamp_to_seconds(DatumGetTimestamp(value));
		case TIMEOID:
			return (double) DatumGetTimeADT(value) / USECS_PER_SEC;
		case INTERVALOID:
			return interval_to_seconds(value);
		default:
			Assert(type == NUMERICOID);
			return numeric_to_double(value);
	}
}
