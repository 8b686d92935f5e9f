/*
 * row_store.h
 *		Keeps some columns of many rows, for fetching by row number.
 */
#ifndef VOLDIV_ROW_STORE_H
#define VOLDIV_ROW_STORE_H

#include "core/arena.h"
#include "core/rows/columns.h"

typedef struct RowStore RowStore;

extern RowStore *row_store_create(TupleDesc desc, const bool *skipped,
								  Arena *arena);
extern void row_store_append(RowStore *store, const Row *row);
extern void row_store_fetch(RowStore *store, uint32 number, Row *row);
extern void row_store_close(RowStore *store);

#endif
