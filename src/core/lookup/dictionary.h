/*
 * dictionary.h
 *		A map from the distinct values of one type to 32-bit ids.
 */
#ifndef VOLDIV_DICTIONARY_H
#define VOLDIV_DICTIONARY_H

#include "core/arena.h"
#include "core/types/value_type.h"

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

	/* Open addressing, at most 3/4 full; or a tree, for EQUAL_SORTED. */
	struct DictionarySlot *slots;
	int slot_bits;
	uint32 slots_used;
	struct RBTree *tree;

	/* Ids of small integers, or NO_ID.  Earlier ones may still be in a slot. */
	uint32 *direct;
	uint32 direct_size;
	uint32 nlookups; /* counted only until the array is worth having */
} Dictionary;

typedef struct DictionaryKey
{
	uint64 head;
	uint64 tail;
} DictionaryKey;

/*
 * A lookup in two halves.  Beginning several, in different dictionaries,
 * before finishing any lets their cache misses overlap.
 */
typedef struct Lookup
{
	Datum value;
	DictionaryKey key;
	Size home; /* the first slot to look at */
} Lookup;

extern void dictionary_init(Dictionary *dict, const ValueType *type,
							Arena *arena);
extern uint32 dictionary_probe(Dictionary *dict, Datum value, uint32 new_id);
extern void dictionary_begin(Dictionary *dict, Datum value, Lookup *lookup);
extern uint32 dictionary_finish(Dictionary *dict, const Lookup *lookup,
								uint32 new_id);
extern uint64 dictionary_hash_value(const Dictionary *dict, Datum value);
extern uint32 dictionary_hash_entry(Dictionary *dict, uint32 entry);

/* The id of a small integer that is known, or else NO_ID. */
static inline uint32
dictionary_peek(const Dictionary *dict, Datum value)
{
	return value < dict->direct_size ? dict->direct[value] : NO_ID;
}

/*
 * The id of a value.  One that is new is entered under "new_id", unless that
 * is NO_ID.
 */
static inline uint32
dictionary_enter(Dictionary *dict, Datum value, uint32 new_id)
{
	uint32 id = dictionary_peek(dict, value);

	return id != NO_ID ? id : dictionary_probe(dict, value, new_id);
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
