/*
 * table_rows.h
 *		A query's rows, left in the table that they came from.
 */
#ifndef VOLDIV_TABLE_ROWS_H
#define VOLDIV_TABLE_ROWS_H

#include "executor/execdesc.h"

#include "core/arena.h"
#include "core/rows/columns.h"

typedef struct TableRows TableRows;

extern TableRows *table_rows_open(const QueryDesc *execution, Arena *arena);
extern void table_rows_append(TableRows *rows);
extern void table_rows_fetch(TableRows *rows, uint32 number, Row *row);
extern void table_rows_close(TableRows *rows);

#endif
