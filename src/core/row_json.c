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
#include "utils/lsyscache.h"

#include "core/json_casts.h"
#include "core/row_json.h"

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

Jsonb *
row_to_json_object(const Columns *columns, const Row *row)
{
	return value_to_json(form_record(columns->desc, row), RECORDOID);
}

/*
 * Length limits and domain constraints are not applied: the value need not be
 * one that the column could hold.
 */
Datum
column_from_json(const Columns *columns, int column, const JsonbValue *json,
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

/*
 * Does every value of the type come back from JSON as it went in?  json loses
 * its spacing, jsonb's null looks like SQL's, arrays lose their bounds, records
 * their type, and an extension's type may have any cast to json.
 */
bool
type_survives_json(Oid type)
{
	type = getBaseType(type);
	if (type == JSONOID || type == JSONBOID || type_is_rowtype(type) ||
		type_is_array(type))
		return false;
	return type < FirstNormalObjectId ||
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
