/*
 * row_reader.h
 *		Reading a value of any type as a row.
 */
#ifndef VOLDIV_ROW_READER_H
#define VOLDIV_ROW_READER_H

#include "access/htup.h"
#include "nodes/pg_list.h"

#include "core/rows/columns.h"

/* A composite type, an anonymous record's, or that of a single value. */
typedef struct RowType
{
	Oid oid;
	int32 typmod;  /* of an anonymous record; otherwise -1 */
	Oid collation; /* of a single value */
} RowType;

/* A single value is a row with one column, named "value". */
typedef struct RowReader
{
	RowType type;
	Columns *columns;
	MemoryContext context;
	List *layouts; /* its own type's first; NIL for single values */
	Row row;	   /* workspace */
} RowReader;

extern RowType row_type_of(HeapTupleHeader record);
extern RowReader *row_reader_create(RowType type, Arena *arena);
extern bool row_reader_is_for(const RowReader *reader, RowType type);
extern const Row *row_reader_read(RowReader *reader, Datum value, bool isnull);
extern void require_same_columns(const Columns *expected, const Columns *found);

#endif
