/*
 * assignment_type.c
 *		The type volume_assignment: input, output, constructors, operators.
 *
 * A stored value is the jsonb that assignment_to_json() writes.  Every way of
 * making one goes through JSON, so all are checked by the same code.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/float.h"

#include "api/arguments.h"
#include "core/rows/row_json.h"

/* The binary form is this byte and then the text form. */
#define BINARY_VERSION 1

#define PG_RETURN_ASSIGNMENT(assignment)                                       \
	PG_RETURN_JSONB_P(assignment_to_json(assignment))

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_in);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_out);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_recv);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_send);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_add);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_scale);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_assignment_scale_right);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_elem);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_pos);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_share);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_set);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_hierarchy);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_provenance);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_auto);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_ball);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_gaussian);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_spread);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_facility);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_score);
PGDLLEXPORT PG_FUNCTION_INFO_V1(vol_order);

Datum
volume_assignment_in(PG_FUNCTION_ARGS)
{
	PG_RETURN_ASSIGNMENT(assignment_from_text(PG_GETARG_CSTRING(0)));
}

Datum
volume_assignment_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(assignment_to_text(assignment_argument(fcinfo, 0)));
}

Datum
volume_assignment_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int version = pq_getmsgbyte(message);
	int len;

	if (version != BINARY_VERSION)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("unsupported volume_assignment version number %d", version),
			errhint("Send the byte %d and then the text form.",
					BINARY_VERSION));
	PG_RETURN_ASSIGNMENT(assignment_from_text(
		pq_getmsgtext(message, message->len - message->cursor, &len)));
}

Datum
volume_assignment_send(PG_FUNCTION_ARGS)
{
	const char *text = assignment_to_text(assignment_argument(fcinfo, 0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, BINARY_VERSION);
	pq_sendtext(&message, text, (int) strlen(text));
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

Datum
volume_assignment_add(PG_FUNCTION_ARGS)
{
	Assignment *sum = assignment_argument(fcinfo, 0);

	sum->terms = list_concat(sum->terms, assignment_argument(fcinfo, 1)->terms);
	PG_RETURN_ASSIGNMENT(sum);
}

static Assignment *
scaled(Assignment *assignment, double factor)
{
	ListCell *cell;

	foreach(cell, assignment->terms)
	{
		TermSpec *term = lfirst(cell);

		term->factor *= factor;
		if (factor < 0 || !isfinite(term->factor))
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a factor must be finite and not negative, but is %s",
					   float8out_internal(factor < 0 ? factor : term->factor)),
				errhint(
					"To prefer one term less, scale it by a factor between 0 and 1."));
	}
	return assignment;
}

Datum
volume_assignment_scale(PG_FUNCTION_ARGS)
{
	PG_RETURN_ASSIGNMENT(
		scaled(assignment_argument(fcinfo, 1), PG_GETARG_FLOAT8(0)));
}

Datum
volume_assignment_scale_right(PG_FUNCTION_ARGS)
{
	PG_RETURN_ASSIGNMENT(
		scaled(assignment_argument(fcinfo, 0), PG_GETARG_FLOAT8(1)));
}

typedef struct Parameter
{
	const char *name; /* NULL ends a list */
	Oid type;
} Parameter;

static const Parameter discrete_parameters[] = {{"columns", TEXTARRAYOID},
												{"weights", JSONBOID},
												{"decay", FLOAT8OID},
												{0}};

/* Said here, since the errors of the JSON form would speak of quotes. */
static void
reject_nulls(FunctionCallInfo fcinfo, int argument, const Parameter *parameter)
{
	if (parameter->type == TEXTOID)
		require_argument(
			fcinfo, argument, parameter->name,
			"Pass the name of a numeric column, as in vol_score('rating').");
	else if (parameter->type == FLOAT8OID || parameter->type == BOOLOID)
		require_argument(fcinfo, argument, parameter->name,
						 "Leave the argument out to get its default.");
	else if (parameter->type == TEXTARRAYOID && !PG_ARGISNULL(argument) &&
			 array_contains_nulls(PG_GETARG_ARRAYTYPE_P(argument)))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("a column name must not be null"),
				errhint("Take the NULL out of the list of columns."));
}

static Datum
construct(FunctionCallInfo fcinfo, const char *kind,
		  const Parameter *parameters)
{
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	json_push_member(&state, "kind", json_string(kind));
	for (int i = 0; parameters[i].name != NULL; i++)
	{
		JsonbValue value = {.type = jbvNull};

		reject_nulls(fcinfo, i, &parameters[i]);
		if (!PG_ARGISNULL(i) && parameters[i].type == FLOAT8OID)
			value = json_number(PG_GETARG_FLOAT8(i));
		else if (!PG_ARGISNULL(i))
			value = json_root(
				value_to_json(PG_GETARG_DATUM(i), parameters[i].type));
		json_push_member(&state, parameters[i].name, value);
	}
	PG_RETURN_ASSIGNMENT(assignment_from_json(
		JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL))));
}

static Datum
construct_geometric(FunctionCallInfo fcinfo, const char *kind,
					const char *scale)
{
	const Parameter parameters[] = {{"columns", TEXTARRAYOID},
									{scale, FLOAT8OID},
									{"unit", BOOLOID},
									{"samples", INT4OID},
									{0}};

	return construct(fcinfo, kind, parameters);
}

Datum
vol_elem(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "elem", discrete_parameters);
}

Datum
vol_pos(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "pos", discrete_parameters);
}

Datum
vol_share(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "share",
					 (const Parameter[]){{"columns", TEXTARRAYOID},
										 {"weights", JSONBOID},
										 {0}});
}

Datum
vol_set(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "set", discrete_parameters);
}

Datum
vol_hierarchy(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "hierarchy", discrete_parameters);
}

Datum
vol_provenance(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "provenance",
					 (const Parameter[]){{"weights", JSONBOID}, {0}});
}

Datum
vol_auto(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "auto",
					 (const Parameter[]){{"columns", TEXTARRAYOID}, {0}});
}

Datum
vol_ball(PG_FUNCTION_ARGS)
{
	return construct_geometric(fcinfo, "ball", "radius");
}

Datum
vol_gaussian(PG_FUNCTION_ARGS)
{
	return construct_geometric(fcinfo, "gaussian", "width");
}

Datum
vol_spread(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "spread",
					 (const Parameter[]){{"columns", TEXTARRAYOID}, {0}});
}

Datum
vol_facility(PG_FUNCTION_ARGS)
{
	const Parameter parameters[] = {
		{"columns", TEXTARRAYOID}, {"samples", INT4OID}, {0}};

	return construct(fcinfo, "facility", parameters);
}

Datum
vol_order(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "order",
					 (const Parameter[]){{"half", FLOAT8OID}, {0}});
}

Datum
vol_score(PG_FUNCTION_ARGS)
{
	return construct(fcinfo, "score",
					 (const Parameter[]){{"score", TEXTOID}, {0}});
}
