/*
 * sieve_call.c
 *		A sieve as the constant argument of volume_sieve().
 *
 * The constant may travel to another server, so it is all text: an array of
 *
 *		the version of this format, the assignment, the place of all rows,
 *		the number of columns,
 *		for each column: its name, and its type and modifier, or NULL for a
 *			column that is not measured and so is no argument,
 *		for each term: its floor,
 *		for each move: "contest", gain and place; or "cover" and the measured
 *			values; or "forget".
 *
 * A foreign table may declare other types than the remote table has, and values
 * then change on their way.  A reader that finds other types than were written,
 * or another version, lets every row pass.  Anyone can call the function, so
 * the reader trusts nothing.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "core/types/input.h"
#include "select/reading/sieve_call.h"

#define FORMAT_VERSION "1"

static const char *const move_names[] = {[MOVE_CONTEST] = "contest",
										 [MOVE_COVER] = "cover",
										 [MOVE_FORGET] = "forget"};

/* The elements that are yet to be read. */
typedef struct Elements
{
	Datum *texts;
	bool *nulls;
	int count;
} Elements;

/* By column: does a term read it? */
bool *
measured_columns(const Binding *binding)
{
	bool *is_measured = palloc0(binding->columns->count * sizeof(bool));

	for (int t = 0; t < binding->nterms; t++)
	{
		for (int i = 0; i < binding->terms[t]->ncolumns; i++)
			is_measured[binding->terms[t]->columns[i]] = true;
	}
	return is_measured;
}

static bool
any_measured_type(const Binding *binding, TypeTest test)
{
	const bool *is_measured = measured_columns(binding);

	for (int i = 0; i < binding->columns->count; i++)
	{
		if (is_measured[i] &&
			type_contains(binding->columns->types[i].oid, test))
			return true;
	}
	return false;
}

/* An anonymous record has no input, and a row type may hide a collation. */
static bool
is_row_or_pseudo_type(Oid type)
{
	return get_typtype(type) == TYPTYPE_PSEUDO ||
		   get_typtype(type) == TYPTYPE_COMPOSITE;
}

static bool
has_weights(const Binding *binding)
{
	for (int t = 0; t < binding->nterms; t++)
	{
		if (binding->terms[t]->spec->weights != NULL)
			return true;
	}
	return false;
}

/* Can another process make the same sieve from text? */
bool
sieve_call_suits(const Binding *binding)
{
	const bool *is_measured = measured_columns(binding);

	for (int i = 0; i < binding->columns->count; i++)
	{
		if (is_measured[i] &&
			!collations_agree(binding->columns->types[i].collation,
							  DEFAULT_COLLATION_OID))
			return false;
	}

	/* A worker may have no subtransaction in which to try a weight's key. */
	if (has_weights(binding) &&
		any_measured_type(binding, input_may_run_user_code))
		return false;
	return sieve_suits(binding) && !binding->needs_places &&
		   !binding->needs_survey && !binding->needs_provenance &&
		   !any_measured_type(binding, is_row_or_pseudo_type);
}

static bool
input_follows_settings(Oid type)
{
	Oid input;
	Oid parameter;

	if (type_is_array(type) || type_is_enum(type) || getBaseType(type) != type)
		return false;
	getTypeInputInfo(type, &input, &parameter);
	return func_volatile(input) != PROVOLATILE_IMMUTABLE;
}

/*
 * Can a session with other settings?  It might read the key of a weight, such
 * as "01/02/2020", as another value.
 */
bool
sieve_call_is_portable(const Binding *binding)
{
	return !has_weights(binding) ||
		   !any_measured_type(binding, input_follows_settings);
}

/* The same on every server, whatever quote_all_identifiers says there. */
static char *
portable_type_name(Oid type)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	Form_pg_type form;
	char *name;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);
	form = (Form_pg_type) GETSTRUCT(tuple);
	name = psprintf("%s.%s", get_namespace_name(form->typnamespace),
					NameStr(form->typname));
	ReleaseSysCache(tuple);
	return name;
}

static void
put_text(ArrayBuildState *array, const char *text)
{
	accumArrayResult(array, text != NULL ? CStringGetTextDatum(text) : 0,
					 text == NULL, TEXTOID, CurrentMemoryContext);
}

static void
put_integer(ArrayBuildState *array, int64 value)
{
	put_text(array, psprintf(INT64_FORMAT, value));
}

static void
put_double(ArrayBuildState *array, double value)
{
	put_text(array, double_to_shortest_decimal(value));
}

static void
put_columns(ArrayBuildState *array, const Columns *columns,
			const bool *is_measured)
{
	put_integer(array, columns->count);
	for (int i = 0; i < columns->count; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(columns->desc, i);
		int32 typmod = attribute->atttypmod;
		Oid type = getBaseTypeAndTypmod(attribute->atttypid, &typmod);

		put_text(array, column_name(columns, i));
		put_text(array, is_measured[i] ? portable_type_name(type) : NULL);
		if (is_measured[i])
			put_integer(array, typmod);
	}
}

static void
put_move(ArrayBuildState *array, const Move *move, const Columns *columns,
		 const bool *is_measured)
{
	put_text(array, move_names[move->type]);
	if (move->type == MOVE_CONTEST)
	{
		put_double(array, move->gain);
		put_integer(array, (int64) move->place);
	}
	for (int i = 0; move->type == MOVE_COVER && i < columns->count; i++)
	{
		if (is_measured[i])
			put_text(array, move->row.nulls[i]
								? NULL
								: value_type_format(&columns->types[i],
													move->row.values[i]));
	}
}

/* The call's other arguments must be the measured columns, in their order. */
ArrayType *
sieve_call_write(const Binding *binding, const Course *course, uint64 place)
{
	ArrayBuildState *array =
		initArrayResult(TEXTOID, CurrentMemoryContext, true);
	const bool *is_measured = measured_columns(binding);
	Assignment assignment = {NIL};

	for (int t = 0; t < binding->nterms; t++)
		assignment.terms = lappend(
			assignment.terms, unconstify(TermSpec *, binding->terms[t]->spec));

	put_text(array, FORMAT_VERSION);
	put_text(array, assignment_to_text(&assignment));
	put_integer(array, (int64) place);
	put_columns(array, binding->columns, is_measured);
	for (int t = 0; t < binding->nterms; t++)
		put_double(array, course->floors[t]);
	for (uint32 i = 0; i < course->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		put_move(array, &course->moves[i], binding->columns, is_measured);
	}
	return DatumGetArrayTypeP(makeArrayResult(array, CurrentMemoryContext));
}

pg_noreturn static void
reject(const char *problem)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("invalid sieve: %s", problem),
			errhint("Only voldiv's own queries call volume_sieve()."));
}

static char *
take_text_or_null(Elements *elements)
{
	Datum value;

	if (elements->count-- == 0)
		reject("it ends too early");
	value = *elements->texts++;
	return *elements->nulls++ ? NULL : TextDatumGetCString(value);
}

static char *
take_text(Elements *elements)
{
	char *text = take_text_or_null(elements);

	if (text == NULL)
		reject("it has a NULL that is no value of a column");
	return text;
}

static int64
take_integer(Elements *elements)
{
	return DatumGetInt64(
		DirectFunctionCall1(int8in, CStringGetDatum(take_text(elements))));
}

static double
take_double(Elements *elements)
{
	double value = DatumGetFloat8(
		DirectFunctionCall1(float8in, CStringGetDatum(take_text(elements))));

	if (isnan(value))
		reject("a gain is NaN");
	return value;
}

/* The base type of an argument, or InvalidOid if it is not the one written. */
static Oid
check_type(const Node *argument, const char *name, int64 written_typmod)
{
	int32 typmod = exprTypmod(argument);
	Oid type = getBaseTypeAndTypmod(exprType(argument), &typmod);

	if (strcmp(portable_type_name(type), name) != 0 ||
		(written_typmod != -1 && written_typmod != typmod) ||
		type_contains(type, is_row_or_pseudo_type))
		return InvalidOid;
	return type;
}

/*
 * NULL if an argument has another type.  A column that is no argument keeps its
 * name, which the assignment may mention, and is always NULL.
 */
static Columns *
take_columns(Elements *elements, const List *arguments, SieveCall *call)
{
	int64 count = take_integer(elements);
	int nmeasured = 0;
	TupleDesc desc;

	if (count < 1 || count > MaxTupleAttributeNumber)
		reject(psprintf("it has " INT64_FORMAT " columns", count));
	desc = CreateTemplateTupleDesc((int) count);
	for (int i = 0; i < count; i++)
	{
		const char *name = take_text(elements);
		const char *type_name = take_text_or_null(elements);
		Oid type = BOOLOID;

		if (type_name != NULL)
		{
			if (nmeasured == list_length(arguments))
				reject("it has more columns than the call has arguments");
			type = check_type(list_nth(arguments, nmeasured), type_name,
							  take_integer(elements));
			call->columns[nmeasured++] = i;
		}
		if (!OidIsValid(type))
			return NULL;
		TupleDescInitEntry(desc, (AttrNumber) (i + 1), name, type, -1, 0);
	}
	if (nmeasured < list_length(arguments))
		reject("it has fewer columns than the call has arguments");
	return columns_create(desc);
}

static Move
take_move(Elements *elements, const Columns *columns, const SieveCall *call,
		  int nmeasured)
{
	const char *name = take_text(elements);
	Move move = {.type = MOVE_FORGET};

	if (strcmp(name, move_names[MOVE_CONTEST]) == 0)
	{
		move.type = MOVE_CONTEST;
		move.gain = take_double(elements);
		move.place = (uint64) take_integer(elements);
	}
	else if (strcmp(name, move_names[MOVE_COVER]) == 0)
	{
		move.type = MOVE_COVER;
		move.row = call->row;
		for (int i = 0; i < nmeasured; i++)
		{
			int column = call->columns[i];
			const char *text = take_text_or_null(elements);

			move.row.nulls[column] = text == NULL;
			if (text != NULL)
				move.row.values[column] =
					value_type_parse(&columns->types[column], text);
		}
	}
	else if (strcmp(name, move_names[MOVE_FORGET]) != 0)
		reject(psprintf("\"%s\" is no move", name));
	return move;
}

/*
 * "arguments" are the expressions of the call's other arguments.  The arena's
 * context must be current.
 */
SieveCall *
sieve_call_read(ArrayType *constant, const List *arguments, Arena *arena)
{
	SieveCall *call = arena_new(arena, SieveCall);
	Elements elements;
	const Assignment *assignment;
	const Columns *columns;
	const Binding *binding;
	Course *course;

	deconstruct_array(constant, TEXTOID, -1, false, TYPALIGN_INT,
					  &elements.texts, &elements.nulls, &elements.count);
	if (strcmp(take_text(&elements), FORMAT_VERSION) != 0)
		return call;

	assignment = assignment_from_text(take_text(&elements));
	call->place = (uint64) take_integer(&elements);
	call->columns = arena_array(arena, int, list_length(arguments));
	columns = take_columns(&elements, arguments, call);
	if (columns == NULL)
		return call;
	call->row = row_create(columns->count);

	binding = binding_create(assignment, columns, NIL, arena);
	if (!sieve_call_suits(binding))
		reject("its assignment cannot be tested row by row");

	course = course_create(binding, arena);
	for (int t = 0; t < binding->nterms; t++)
		course->floors[t] = take_double(&elements);
	while (elements.count > 0)
	{
		CHECK_FOR_INTERRUPTS();
		course_append(
			course, take_move(&elements, columns, call, list_length(arguments)),
			binding, arena);
	}
	call->sieve = sieve_create(binding, course, arena);
	return call;
}
