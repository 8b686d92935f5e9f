/*
 * row_set.h
 *		Numbers distinct rows from 0 on.  As in DISTINCT, NULLs are equal.
 */
#ifndef VOLDIV_ROW_SET_H
#define VOLDIV_ROW_SET_H

#include "core/lookup/dictionary.h"
#include "core/lookup/key_table.h"
#include "core/rows/columns.h"

typedef struct RowSet
{
	Dictionary *dictionaries; /* one for each column */
	KeyTable rows;			  /* value ids, with NO_ID for NULL */
	uint32 *key;			  /* workspace */
} RowSet;

extern RowSet *row_set_create(const Columns *columns, Arena *arena);
extern uint32 row_set_intern(RowSet *set, const Row *row);
extern uint32 row_set_find(RowSet *set, const Row *row);

static inline uint32
row_set_count(const RowSet *set)
{
	return set->rows.count;
}

/* Returns whether the row is new. */
static inline bool
row_set_add(RowSet *set, const Row *row)
{
	uint32 count = row_set_count(set);

	return row_set_intern(set, row) == count;
}

#endif
