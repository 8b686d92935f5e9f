/*
 * lexicon.h
 *		Things that are values, and their weights.
 *
 * Values that can be equal to each other share a lexicon: pos and set have one
 * for each column, elem one for each family of types.
 */
#ifndef VOLDIV_LEXICON_H
#define VOLDIV_LEXICON_H

#include "core/lookup/dictionary.h"
#include "measure/term/coverage.h"

typedef struct Lexicon
{
	ValueType type;
	double default_weight;
	Dictionary weighted; /* the values that have a weight of their own */
	double *weights;
	uint32 weights_capacity;
} Lexicon;

typedef struct BoundLexicons
{
	BoundTerm term;
	int nlexicons;
	Lexicon *lexicons;
} BoundLexicons;

/* A thing's "lexicon" and "value" say what it stands for. */
typedef struct ValueCoverage
{
	Coverage coverage;
	Dictionary dictionaries[FLEXIBLE_ARRAY_MEMBER]; /* value to thing */
} ValueCoverage;

/* Reads a key of "weights" as a value, and calls lexicon_weigh(). */
typedef void (*KeyReader)(Lexicon *lexicon, const char *key, double weight);

extern void lexicon_init(Lexicon *lexicon, Oid type, Oid collation,
						 Arena *arena);
extern bool lexicon_try_weigh(Lexicon *lexicon, Datum value, double weight);
extern void lexicon_reweigh(Lexicon *lexicon, Datum value, double weight);
extern void lexicon_weigh(Lexicon *lexicon, Datum value, const char *key,
						  double weight);
extern void lexicon_read_key(Lexicon *lexicon, const char *key, double weight);
extern BoundTerm *bind_column_lexicons(const TermSpec *spec,
									   const Columns *columns, List *tables,
									   Arena *arena);
extern void bind_column_weights(BoundLexicons *bound, const Columns *columns,
								KeyReader read_key);

extern Term *value_coverage_create(const TermOps *ops, const BoundTerm *bound,
								   Arena *arena);
extern void value_coverage_new_thing(ValueCoverage *values, int lexicon);

/* Put a value in the ball that is being added. */
static inline void
value_coverage_append(ValueCoverage *values, int lexicon, Datum value)
{
	ThingId next = values->coverage.nthings;
	ThingId thing =
		dictionary_enter(&values->dictionaries[lexicon], value, next);

	if (thing == next)
		value_coverage_new_thing(values, lexicon);
	coverage_append(&values->coverage, thing);
}

#endif
