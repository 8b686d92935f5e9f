/*
 * vocabulary.h
 *		Numbers for the values of a column, in bounded memory.
 */
#ifndef VOLDIV_VOCABULARY_H
#define VOLDIV_VOCABULARY_H

#include "core/lookup/dictionary.h"

/*
 * While the distinct values fit, each has a number of its own.  Once they have
 * overflowed, a hash divides all values among "limit" numbers.  Whether they do
 * overflow does not depend on the order in which they come.
 */
typedef struct Vocabulary
{
	Dictionary values;
	uint32 limit;
	Size bytes; /* of "values" */
	bool has_overflowed;
} Vocabulary;

extern void vocabulary_init(Vocabulary *vocabulary, const ValueType *type,
							uint32 limit, Arena *arena);
extern void vocabulary_weigh_last(Vocabulary *vocabulary);
extern uint32 vocabulary_bucket(const Vocabulary *vocabulary, Datum value);

/* Returns false if the value is known to have been added before. */
static inline bool
vocabulary_add(Vocabulary *vocabulary, Datum value)
{
	uint32 count = vocabulary->values.count;

	if (vocabulary->has_overflowed)
		return true;
	if (dictionary_intern(&vocabulary->values, value) < count)
		return false;
	vocabulary_weigh_last(vocabulary);
	return true;
}

/* The numbers of values are less than this. */
static inline uint32
vocabulary_size(const Vocabulary *vocabulary)
{
	return vocabulary->has_overflowed ? vocabulary->limit
									  : vocabulary->values.count;
}

/* May be NO_ID for a value that was never added. */
static inline uint32
vocabulary_find(Vocabulary *vocabulary, Datum value)
{
	return vocabulary->has_overflowed
			   ? vocabulary_bucket(vocabulary, value)
			   : dictionary_find(&vocabulary->values, value);
}

#endif
