/*
 * number_type.c
 *		The built-in types of numbers and times, and their values as float8.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/timestamp.h"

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
			return DatumGetFloat8(
				DirectFunctionCall1(numeric_float8_no_overflow, value));
	}
}
