/*
 * result.h
 *		Handing a set of rows back.
 */
#ifndef VOLDIV_RESULT_H
#define VOLDIV_RESULT_H

#include "funcapi.h"

#include "core/rows/columns.h"
#include "core/types/conversion.h"

/* Turns answers into rows of the type that the function must return. */
typedef struct RowMapping
{
	TupleDesc desc;
	int *column_of; /* for each attribute of "desc"; -1 if it is dropped */
	Conversion *conversions;
	Oid domain; /* over the row type, or InvalidOid */
} RowMapping;

extern void result_begin(FunctionCallInfo fcinfo);
extern void result_add(FunctionCallInfo fcinfo, Datum *values, bool *nulls);
extern void result_add_item(FunctionCallInfo fcinfo, const char *item,
							const char *value);

extern void result_begin_typed(FunctionCallInfo fcinfo, Oid type);
extern RowMapping *row_mapping_create(FunctionCallInfo fcinfo,
									  const Columns *columns, Oid type);
extern void result_add_mapped(FunctionCallInfo fcinfo,
							  const RowMapping *mapping, const Row *row);

#endif
