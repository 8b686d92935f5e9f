/*
 * key_table.h
 *		Numbers the distinct keys, each a fixed number of ids, from 0 on.
 */
#ifndef VOLDIV_KEY_TABLE_H
#define VOLDIV_KEY_TABLE_H

#include "core/arena.h"

typedef struct KeyTable
{
	Arena *arena;
	int width; /* ids in a key; may be 0 */
	uint32 count;
	uint32 capacity;
	uint32 *keys;
	struct KeySlot *slots; /* open addressing, at most half full */
	int slot_bits;
} KeyTable;

extern void key_table_init(KeyTable *table, int width, Arena *arena);
extern uint32 key_table_intern(KeyTable *table, const uint32 *key);
extern uint32 key_table_find(const KeyTable *table, const uint32 *key);
extern void key_table_free(KeyTable *table);

static inline const uint32 *
key_table_key(const KeyTable *table, uint32 id)
{
	return table->keys + (Size) id * table->width;
}

static inline uint32
hash_ids(const uint32 *ids, Size count)
{
	uint64 hash = count;

	for (Size i = 0; i < count; i++)
		hash = ((hash ^ hash >> 29) + ids[i]) * UINT64CONST(0x9E3779B97F4A7C15);
	return (uint32) (((hash ^ hash >> 32) * UINT64CONST(0xD6E8FEB86659FD93)) >>
					 32);
}

#endif
