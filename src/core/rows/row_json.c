/*
 * row_json.c
 *		Rows and values to jsonb, and back.
 *
 * The conversions are the server's own, to_jsonb() and jsonb_populate_record(),
 * so that users can take an answer apart with the tools that they know.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "funcapi.h"
#include "nodes/makefuncs.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

#include "core/rows/row_json.h"
#include "core/types/json_casts.h"

/* A polymorphic function learns its argument's type from the call's node. */
static void
look_up_polymorphic(Oid function, Oid first_argument, Oid result,
					FmgrInfo *info)
{
	Const *argument =
		makeConst(first_argument, -1, InvalidOid, -1, 0, true, false);

	fmgr_info(function, info);
	fmgr_info_set_expr((Node *) makeFuncExpr(function, result,
											 list_make1(argument), InvalidOid,
											 InvalidOid, COERCE_EXPLICIT_CALL),
					   info);
}

Jsonb *
value_to_json(Datum value, Oid type)
{
	int guc_level = portable_output_begin();
	FmgrInfo to_json;
	Datum json;

	look_up_polymorphic(F_TO_JSONB, type, JSONBOID, &to_json);
	json = FunctionCall1(&to_json, value);
	portable_output_end(guc_level);
	return DatumGetJsonbP(json);
}

static Datum
form_record(TupleDesc desc, const Row *row)
{
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(desc), row->values, row->nulls));
}

/*
 * json keeps text that jsonb refuses: \u0000, half a surrogate pair, 1e999999.
 */
static void
column_error_context(void *arg)
{
	const char *column = arg;

	errcontext("writing column \"%s\" as jsonb", column);
	if (geterrcode() == ERRCODE_UNTRANSLATABLE_CHARACTER)
		errmsg("column \"%s\" has a Unicode escape that jsonb cannot hold",
			   column);
	if (ERRCODE_TO_CATEGORY(geterrcode()) == ERRCODE_DATA_EXCEPTION)
		errhint(
			"Cast column \"%s\" to text in the query, or take typed rows from diverse_rows or diverse_records.",
			column);
}

/* The value as it stands in an answer. */
JsonbValue
column_to_json(const Columns *columns, int column, Datum value, bool isnull)
{
	ErrorContextCallback context = {
		error_context_stack, column_error_context,
		unconstify(char *, column_name(columns, column))};
	Jsonb *json;

	if (isnull)
		return (JsonbValue){.type = jbvNull};

	error_context_stack = &context;
	json = value_to_json(value, columns->types[column].oid);
	error_context_stack = context.previous;
	return json_root(json);
}

Jsonb *
row_to_json_object(const Columns *columns, const Row *row)
{
	int guc_level = portable_output_begin();
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	for (int i = 0; i < columns->count; i++)
		json_push_member(
			&state, column_name(columns, i),
			column_to_json(columns, i, row->values[i], row->nulls[i]));
	portable_output_end(guc_level);
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

/*
 * The built-in types whose text is known to read back as an equal value.  Not
 * all do: tsquery regroups its operands, regproc may name several functions,
 * and anyarray cannot be read at all.
 */
static bool
is_known_to_read_back(Oid type)
{
	switch (type)
	{
		case BITOID:
		case BOOLOID:
		case BPCHAROID:
		case BYTEAOID:
		case CHAROID:
		case CIDROID:
		case DATEOID:
		case FLOAT4OID:
		case FLOAT8OID:
		case INETOID:
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case INTERVALOID:
		case MACADDR8OID:
		case MACADDROID:
		case MONEYOID:
		case NAMEOID:
		case NUMERICOID:
		case OIDOID:
		case PG_LSNOID:
		case POINTOID:
		case TEXTOID:
		case TIDOID:
		case TIMEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
		case TIMETZOID:
		case UUIDOID:
		case VARBITOID:
		case VARCHAROID:
			return true;
		default:
			return type < FirstGenbkiObjectId &&
				   (type_is_range(type) || type_is_multirange(type));
	}
}

static Datum
populate_column(const Columns *columns, int column, const JsonbValue *json,
				bool *isnull)
{
	TupleDesc desc = CreateTemplateTupleDesc(1);
	Row blank = row_create(1);
	JsonbParseState *state = NULL;
	Jsonb *object;
	FmgrInfo populate;
	Datum record;

	TupleDescInitEntry(desc, 1, column_name(columns, column),
					   columns->types[column].oid, -1, 0);
	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	json_push_member(&state, column_name(columns, column),
					 json_undo_casts(columns->types[column].oid, json));
	object = JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));

	look_up_polymorphic(F_JSONB_POPULATE_RECORD, RECORDOID, RECORDOID,
						&populate);
	record = FunctionCall2(&populate, form_record(desc, &blank),
						   JsonbPGetDatum(object));
	return GetAttributeByNum(DatumGetHeapTupleHeader(record), 1, isnull);
}

/* What jsonb_populate_record() hands to an input function, or NULL. */
static char *
scalar_text(const JsonbValue *json)
{
	switch (json->type)
	{
		case jbvString:
			return pnstrdup(json->val.string.val, json->val.string.len);
		case jbvNumeric:
			return DatumGetCString(DirectFunctionCall1(
				numeric_out, NumericGetDatum(json->val.numeric)));
		case jbvBool:
			return json->val.boolean ? "true" : "false";
		default:
			return NULL;
	}
}

/*
 * Length limits and domain constraints are not applied: the value need not be
 * one that the column could hold.  A plain scalar is read directly, since
 * making a record of it would be most of the work of a later page.
 */
Datum
column_from_json(const Columns *columns, int column, const JsonbValue *json,
				 bool *isnull)
{
	const ValueType *type = &columns->types[column];
	const char *text =
		is_known_to_read_back(type->oid) ? scalar_text(json) : NULL;

	if (text == NULL)
		return populate_column(columns, column, json, isnull);
	*isnull = false;
	return value_type_parse(type, text);
}

/* A TypeTest.  An extension's type is trusted to read its own text. */
static bool
may_not_read_back(Oid type)
{
	if (type_is_multirange(type))
		type = get_multirange_range(type);
	if (type_is_range(type))
		return type_contains(get_range_subtype(type), may_not_read_back);
	return type < FirstGenbkiObjectId && !is_known_to_read_back(type) &&
		   !type_is_array(type) && get_typtype(type) != TYPTYPE_COMPOSITE;
}

/* Could column_from_json() misread a value, array bounds aside, or fail to? */
bool
type_may_be_misread(Oid type)
{
	return type_has_own_json(type) || type_contains(type, may_not_read_back);
}

/*
 * Does every value of the type come back from JSON as it went in?  json loses
 * its spacing, jsonb's null looks like SQL's, arrays lose their bounds, records
 * their type, and an extension's type may have any cast to json.
 */
bool
type_survives_json(Oid type)
{
	type = getBaseType(type);
	return is_known_to_read_back(type) ||
		   (type_is_enum(type) && !type_has_own_json(type));
}

/* The same for one value of a type that does not; false if unsure. */
bool
value_survives_json(const ValueType *type, Datum value)
{
	Oid element = get_element_type(type->oid);
	ArrayType *array;

	if (!OidIsValid(element) || !type_survives_json(element))
		return false;

	array = DatumGetArrayTypeP(value);
	for (int i = 0; i < ARR_NDIM(array); i++)
	{
		if (ARR_LBOUND(array)[i] != 1)
			return false;
	}
	return true;
}
