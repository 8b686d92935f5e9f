/*
 * dictionary.h
 *		A map from the distinct values of one type to 32-bit ids.
 */
#ifndef VOLDIV_DICTIONARY_H
#define VOLDIV_DICTIONARY_H

#include "core/arena.h"
#include "core/value_type.h"

/*
 * Lookups may leak detoasted copies into the current memory context; what the
 * dictionary keeps is in its arena.
 */
typedef struct Dictionary
{
	const ValueType *type;
	Arena *arena;
	Equality equality; /* settled by the first value */

	/* The first of each class of equal values, detoasted, in order. */
	Datum *values;
	uint32 count;
	uint32 capacity;

	/* Open addressing, at most half full; or a tree, for EQUAL_SORTED. */
	struct DictionarySlot *slots;
	int slot_bits;
	struct RBTree *tree;

	/* Ids of small integers, cached in front of the slots; else NO_ID. */
	uint32 *direct;
	uint32 direct_size;
} Dictionary;

extern void dictionary_init(Dictionary *dict, const ValueType *type,
							Arena *arena);
extern uint32 dictionary_probe(Dictionary *dict, Datum value, uint32 new_id);
extern uint32 dictionary_hash_entry(Dictionary *dict, uint32 entry);

/*
 * The id of a value.  One that is new is entered under "new_id", unless that
 * is NO_ID.
 */
static inline uint32
dictionary_enter(Dictionary *dict, Datum value, uint32 new_id)
{
	if (dict->direct_size > 0)
	{
		uint64 word = (uint64) value_type_word(dict->type, value);

		if (word < dict->direct_size && dict->direct[word] != NO_ID)
			return dict->direct[word];
	}
	return dictionary_probe(dict, value, new_id);
}

/* Number values from 0 on, so that an id is an index into "values". */
static inline uint32
dictionary_intern(Dictionary *dict, Datum value)
{
	return dictionary_enter(dict, value, dict->count);
}

static inline uint32
dictionary_find(Dictionary *dict, Datum value)
{
	return dictionary_enter(dict, value, NO_ID);
}

#endif
