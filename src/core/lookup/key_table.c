/*
 * key_table.c
 *		Numbers the distinct keys, each a fixed number of ids, from 0 on.
 *
 * simplehash.h would do, but for keys whose width is known only at run time
 * and that must also be found by their number.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"

#define FIRST_SLOT_BITS 3
#define MAX_SLOT_BITS 32

typedef struct KeySlot
{
	uint32 hash;
	uint32 entry; /* the key's number plus one; 0 in an empty slot */
} KeySlot;

void
key_table_init(KeyTable *table, int width, Arena *arena)
{
	*table = (KeyTable){.arena = arena, .width = width};
}

/* Release the table's memory and leave it empty. */
void
key_table_free(KeyTable *table)
{
	if (table->slots)
		pfree(table->slots);
	if (table->keys)
		pfree(table->keys);
	key_table_init(table, table->width, table->arena);
}

static void
grow_slots(KeyTable *table)
{
	KeySlot *old = table->slots;
	int bits = old ? table->slot_bits + 1 : FIRST_SLOT_BITS;
	Size old_size = old ? (Size) 1 << table->slot_bits : 0;
	Size mask = ((Size) 1 << bits) - 1;
	KeySlot *slots = arena_array0(table->arena, KeySlot, mask + 1);

	for (Size i = 0; i < old_size; i++)
	{
		Size at = old[i].hash >> (MAX_SLOT_BITS - bits);

		if (old[i].entry == 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		while (slots[at].entry != 0)
			at = (at + 1) & mask;
		slots[at] = old[i];
	}
	if (old)
		pfree(old);
	table->slots = slots;
	table->slot_bits = bits;
}

static inline bool
keys_equal(const uint32 *a, const uint32 *b, int width)
{
	for (int i = 0; i < width; i++)
	{
		if (a[i] != b[i])
			return false;
	}
	return true;
}

/* The slot that holds the key, or the empty one where it belongs. */
static inline KeySlot *
probe(const KeyTable *table, const uint32 *key, uint32 hash)
{
	Size mask = ((Size) 1 << table->slot_bits) - 1;

	for (Size at = hash >> (MAX_SLOT_BITS - table->slot_bits);;
		 at = (at + 1) & mask)
	{
		KeySlot *slot = &table->slots[at];

		if (slot->entry == 0 ||
			(slot->hash == hash &&
			 keys_equal(key_table_key(table, slot->entry - 1), key,
						table->width)))
			return slot;
	}
}

uint32
key_table_intern(KeyTable *table, const uint32 *key)
{
	uint32 hash = hash_ids(key, table->width);
	KeySlot *slot;

	if (table->count >= ((Size) 1 << table->slot_bits) / 2 &&
		table->slot_bits < MAX_SLOT_BITS)
		grow_slots(table);

	slot = probe(table, key, hash);
	if (slot->entry == 0)
	{
		uint32 *stored;

		if (table->count == table->capacity)
			table->keys = arena_grow(
				table->arena, table->keys, table->width * sizeof(uint32),
				&table->capacity, (uint64) table->count + 1);
		stored = table->keys + (Size) table->count * table->width;
		for (int i = 0; i < table->width; i++)
			stored[i] = key[i];
		*slot = (KeySlot){hash, ++table->count};
	}
	return slot->entry - 1;
}

/* NO_ID if the key is not there. */
uint32
key_table_find(const KeyTable *table, const uint32 *key)
{
	if (table->count == 0)
		return NO_ID;
	return probe(table, key, hash_ids(key, table->width))->entry - 1;
}
