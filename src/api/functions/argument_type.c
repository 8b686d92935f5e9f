/*
 * argument_type.c
 *		The type voldiv_argument: text that many types turn into implicitly.
 *
 * The update script says how it lets functions take what drivers send.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "core/types/value_type.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(voldiv_argument_of);

/* A cast through I/O would follow DateStyle, and could round a float. */
Datum
voldiv_argument_of(PG_FUNCTION_ARGS)
{
	ValueType type;

	value_type_init(&type, get_fn_expr_argtype(fcinfo->flinfo, 0), InvalidOid);

	/* As the cast to text does, which the first form of a function gets. */
	if (type.oid == BPCHAROID)
		return DirectFunctionCall1(rtrim1, PG_GETARG_DATUM(0));
	PG_RETURN_TEXT_P(
		cstring_to_text(value_type_format(&type, PG_GETARG_DATUM(0))));
}
