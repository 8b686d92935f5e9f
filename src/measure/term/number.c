/*
 * number.c
 *		Finding and checking a numeric column.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"

#include "core/types/recast.h"
#include "measure/term/number.h"

/* "otherwise" is the hint for a type that no number can be made of. */
static void
reject_column(const Columns *columns, int column, const char *role,
			  const char *otherwise)
{
	Oid type = columns->types[column].oid;
	const char *name = column_name(columns, column);
	const char *recast = recast_as_number(type, name);
	const char *hint = otherwise;

	if (recast != NULL && TypeCategory(type) == TYPCATEGORY_STRING)
		hint =
			psprintf("%s Text that spells a number needs a cast, such as %s.",
					 otherwise, recast);
	else if (recast != NULL)
		hint = psprintf("Select a number in its place, such as %s.", recast);
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("%s column \"%s\" has type %s, which is not numeric", role,
				   name, format_type_be(type)),
			errhint("%s", hint));
}

int
find_number_column(const Columns *columns, const char *name, const char *role)
{
	int column = columns_find(columns, name);

	if (!is_number_type(columns->types[column].oid))
		reject_column(columns, column, role, "Name a column of numbers.");
	return column;
}

/* A score can also be a time. */
int
find_score_column(const Columns *columns, const char *name)
{
	int column = columns_find(columns, name);
	Oid type = columns->types[column].oid;

	if (!is_number_type(type) && !is_time_type(type))
		reject_column(
			columns, column, "score",
			"Name a column of numbers or times, or put the best rows first and use vol_order().");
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
