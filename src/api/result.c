/*
 * result.c
 *		Handing a set of rows back.
 *
 * The server checks neither the length modifiers nor the domain constraints
 * of what a function returns, so typed rows are cast here as in an INSERT.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "api/result.h"

static ReturnSetInfo *
result_of(FunctionCallInfo fcinfo)
{
	return (ReturnSetInfo *) fcinfo->resultinfo;
}

static bool
has_expected_columns(FunctionCallInfo fcinfo)
{
	ReturnSetInfo *result = result_of(fcinfo);

	return result != NULL && IsA(result, ReturnSetInfo) &&
		   result->expectedDesc != NULL;
}

/*
 * Begin rows of the function's own columns.  The caller has those at hand.  To
 * look them up would leave memory behind until its query ends, at every call.
 */
void
result_begin(FunctionCallInfo fcinfo)
{
	InitMaterializedSRF(
		fcinfo, has_expected_columns(fcinfo) ? MAT_SRF_USE_EXPECTED_DESC : 0);
}

/* "nulls" is NULL if there are none. */
void
result_add(FunctionCallInfo fcinfo, Datum *values, bool *nulls)
{
	ReturnSetInfo *result = result_of(fcinfo);

	CHECK_FOR_INTERRUPTS();
	if (nulls == NULL)
		nulls = palloc0(result->setDesc->natts * sizeof(bool));
	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

/* A row of diverse_explain. */
void
result_add_item(FunctionCallInfo fcinfo, const char *item, const char *value)
{
	Datum values[] = {CStringGetTextDatum(item),
					  value ? CStringGetTextDatum(value) : 0};
	bool nulls[] = {false, value == NULL};

	result_add(fcinfo, values, nulls);
}

/* Begin rows of a named type, or for RECORDOID, of the call's AS list. */
void
result_begin_typed(FunctionCallInfo fcinfo, Oid type)
{
	if (!type_is_rowtype(type))
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("rowtype must be a row type, not %s", format_type_be(type)),
			errhint("Pass a null of a table's type, as in NULL::cars."));
	if (!has_expected_columns(fcinfo))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("the columns to return are not known"),
			errhint(
				"Call the function in FROM with a column definition list, as in AS t(make text)."));
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC | MAT_SRF_BLESS);
}

static int
find_column_of_type(const Columns *columns, const char *name, Oid type)
{
	int column = columns_search(columns, name);

	if (column < 0)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
			errmsg("row type %s has column \"%s\", but the query does not",
				   format_type_be(type), name),
			errdetail("The query's columns are: %s.", columns_list(columns)),
			errhint(
				"Select every column of the row type, or return fewer with diverse_records(...) AS t(name type, ...)."));
	return column;
}

/* A row type takes columns by name; InvalidOid, an AS list, by position. */
RowMapping *
row_mapping_create(FunctionCallInfo fcinfo, const Columns *columns, Oid type)
{
	RowMapping *mapping = palloc(sizeof(RowMapping));
	TupleDesc desc = result_of(fcinfo)->setDesc;

	if (type == InvalidOid && desc->natts != columns->count)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg(
				"the column definition list has %d columns, but the query has %d",
				desc->natts, columns->count),
			errhint("The columns are: %s.", columns_list(columns)));

	mapping->desc = desc;
	mapping->column_of = palloc(desc->natts * sizeof(int));
	mapping->conversions = palloc(desc->natts * sizeof(Conversion));
	mapping->domain = get_typtype(type) == TYPTYPE_DOMAIN ? type : InvalidOid;

	for (int i = 0; i < desc->natts; i++)
	{
		Form_pg_attribute target = TupleDescAttr(desc, i);
		Oid from;

		mapping->column_of[i] = -1;
		if (target->attisdropped)
			continue;
		mapping->column_of[i] =
			type == InvalidOid
				? i
				: find_column_of_type(columns, NameStr(target->attname), type);
		from = TupleDescAttr(columns->desc, mapping->column_of[i])->atttypid;
		if (!conversion_init(&mapping->conversions[i], from, target->atttypid,
							 target->atttypmod, COERCION_ASSIGNMENT))
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg(
					"column \"%s\" must have type %s, but in the query it has type %s",
					NameStr(target->attname), format_type_be(target->atttypid),
					format_type_be(from)),
				errhint("Cast it in the query."));
	}
	return mapping;
}

/* A cursor can keep the result until after its tables are truncated. */
static Datum
fetch_if_external(Datum value, Form_pg_attribute attribute)
{
	struct varlena *pointer = (struct varlena *) DatumGetPointer(value);

	if (attribute->attlen == -1 && VARATT_IS_EXTERNAL(pointer))
		return PointerGetDatum(detoast_external_attr(pointer));
	return value;
}

void
result_add_mapped(FunctionCallInfo fcinfo, const RowMapping *mapping,
				  const Row *row)
{
	Row typed = row_create(mapping->desc->natts);

	for (int i = 0; i < mapping->desc->natts; i++)
	{
		int column = mapping->column_of[i];

		if (column < 0)
			continue;
		typed.nulls[i] = row->nulls[column];
		typed.values[i] = conversion_apply(
			&mapping->conversions[i], row->values[column], &typed.nulls[i]);
		if (!typed.nulls[i])
			typed.values[i] = fetch_if_external(
				typed.values[i], TupleDescAttr(mapping->desc, i));
	}
	if (OidIsValid(mapping->domain))
		domain_check(HeapTupleGetDatum(heap_form_tuple(
						 mapping->desc, typed.values, typed.nulls)),
					 false, mapping->domain, NULL, NULL);
	result_add(fcinfo, typed.values, typed.nulls);
}
