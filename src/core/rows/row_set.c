/*
 * row_set.c
 *		Numbers distinct rows from 0 on.  As in DISTINCT, NULLs are equal.
 */
#include "postgres.h"

#include "core/rows/row_set.h"

RowSet *
row_set_create(const Columns *columns, Arena *arena)
{
	RowSet *set = arena_new(arena, RowSet);

	set->dictionaries = arena_array(arena, Dictionary, columns->count);
	set->key = arena_array(arena, uint32, columns->count);
	for (int i = 0; i < columns->count; i++)
		dictionary_init(&set->dictionaries[i], &columns->types[i], arena);
	key_table_init(&set->rows, columns->count, arena);
	return set;
}

uint32
row_set_intern(RowSet *set, const Row *row)
{
	for (int i = 0; i < set->rows.width; i++)
		set->key[i] = row->nulls[i] ? NO_ID
									: dictionary_intern(&set->dictionaries[i],
														row->values[i]);
	return key_table_intern(&set->rows, set->key);
}

/* NO_ID if the row is not there. */
uint32
row_set_find(RowSet *set, const Row *row)
{
	for (int i = 0; i < set->rows.width; i++)
	{
		set->key[i] = NO_ID;
		if (row->nulls[i])
			continue;
		set->key[i] = dictionary_find(&set->dictionaries[i], row->values[i]);
		if (set->key[i] == NO_ID)
			return NO_ID;
	}
	return key_table_find(&set->rows, set->key);
}
