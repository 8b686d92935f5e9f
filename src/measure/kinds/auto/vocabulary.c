/*
 * vocabulary.c
 *		Numbers for the values of a column, in bounded memory.
 */
#include "postgres.h"

#include "utils/datum.h"

#include "core/compat.h"
#include "measure/kinds/auto/shape.h"
#include "measure/kinds/auto/vocabulary.h"

/* A few large documents overflow a vocabulary, as many small values do. */
#define MAX_VOCABULARY_BYTES ((Size) 1024 * 1024)

void
vocabulary_init(Vocabulary *vocabulary, const ValueType *type, uint32 limit,
				Arena *arena)
{
	*vocabulary = (Vocabulary){.limit = limit};
	dictionary_init(&vocabulary->values, type, arena);
}

/* Account for the value that has just been entered. */
void
vocabulary_weigh_last(Vocabulary *vocabulary)
{
	const Dictionary *values = &vocabulary->values;
	Datum last = values->values[values->count - 1];

	/* The size of a header depends on where the value came from. */
	vocabulary->bytes +=
		values->type->len == -1
			? VARSIZE_ANY_EXHDR(DatumGetPointer(last))
			: datumGetSize(last, values->type->byval, values->type->len);
	vocabulary->has_overflowed = values->count > vocabulary->limit ||
								 vocabulary->bytes > MAX_VOCABULARY_BYTES;
}

/*
 * Equal values get the same bucket, so a type that cannot be hashed has only
 * one.  The vocabulary must not be empty.
 */
uint32
vocabulary_bucket(const Vocabulary *vocabulary, Datum value)
{
	const Dictionary *values = &vocabulary->values;
	uint32 hash = 0;

	if (values->equality == EQUAL_BYTES && values->type->len == -1)
		hash = excerpt_hash(excerpt_of(values->type, value));
	else if (values->equality != EQUAL_SORTED)
		hash = (uint32) (dictionary_hash_value(values, value) >> 32);
	return (uint32) ((uint64) hash * vocabulary->limit >> 32);
}
