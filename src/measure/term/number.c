/*
 * number.c
 *		Finding and checking a numeric column.
 */
#include "postgres.h"

#include <math.h>

#include "utils/builtins.h"

#include "measure/term/number.h"

int
find_number_column(const Columns *columns, const char *name, const char *role)
{
	int column = columns_find(columns, name);

	if (!is_number_type(columns->types[column].oid))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("%s column \"%s\" has type %s, which is not numeric",
					   role, column_name(columns, column),
					   format_type_be(columns->types[column].oid)),
				errhint("Cast it to a numeric type in the query."));
	return column;
}

/* A number that must be finite and not negative. */
double
read_amount(const Columns *columns, int column, Datum value, const char *role)
{
	double amount = number_to_double(columns->types[column].oid, value);

	if (!isfinite(amount) || amount < 0)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg(
				"%s must be finite and not negative, but column \"%s\" holds %s",
				role, column_name(columns, column),
				value_type_format(&columns->types[column], value)),
			errhint("Filter such rows out, or shift the values in the query."));

	/* Turns -0 into 0. */
	return amount + 0.0;
}
