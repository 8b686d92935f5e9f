/*
 * row_keys.h
 *		The ids that the rows of a table have for some of its variables.
 */
#ifndef VOLDIV_ROW_KEYS_H
#define VOLDIV_ROW_KEYS_H

#include "join/read/relations.h"

typedef struct RowKeys
{
	int width;
	const uint32 **columns;
	uint32 *key; /* workspace */
} RowKeys;

static inline RowKeys
row_keys(const Table *table, const Bitmapset *variables)
{
	int width = bms_num_members(variables);
	RowKeys keys = {0, palloc(width * sizeof(uint32 *)),
					palloc(width * sizeof(uint32))};

	foreach_member(variable, variables)
		keys.columns[keys.width++] = table->ids[variable];
	return keys;
}

/* Valid until the next call. */
static inline const uint32 *
row_key(const RowKeys *keys, uint32 row)
{
	for (int i = 0; i < keys->width; i++)
		keys->key[i] = keys->columns[i][row];
	return keys->key;
}

#endif
