/*
 * row_json.h
 *		Rows and values to jsonb, and back.
 */
#ifndef VOLDIV_ROW_JSON_H
#define VOLDIV_ROW_JSON_H

#include "core/rows/columns.h"
#include "core/types/json.h"

extern Jsonb *value_to_json(Datum value, Oid type);
extern JsonbValue column_to_json(const Columns *columns, int column,
								 Datum value, bool isnull);
extern Jsonb *row_to_json_object(const Columns *columns, const Row *row);
extern Datum column_from_json(const Columns *columns, int column,
							  const JsonbValue *json, bool *isnull);
extern bool type_may_be_misread(Oid type);
extern bool type_survives_json(Oid type);
extern bool value_survives_json(const ValueType *type, Datum value);

#endif
