/*
 * stand_ins.c
 *		Adding rows to a pos term without taking note of their new values.
 *
 * For a row that is only tested and never covered, all new values of a column
 * gain alike.  So one thing stands in for them, and the dictionaries stay as
 * small as they are.
 *
 * Whether a value is new is hard to predict.  A word is therefore looked up
 * without a branch, in a sparse table that has one candidate in each slot.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "measure/term/lexicon.h"
#include "select/reading/stand_ins.h"

#define SLOTS_PER_VALUE 16

typedef struct StandIn
{
	ThingId thing;
	ThingId *slots; /* NULL unless values are words; NO_ID where two collide */
	int shift;
} StandIn;

struct StandIns
{
	ValueCoverage *values;
	StandIn *columns;
	uint64 *words; /* by thing */
};

static inline ThingId *
slot_of(const StandIn *column, uint64 word)
{
	return &column->slots[word * UINT64CONST(0x9E3779B97F4A7C15) >>
						  column->shift];
}

static void
fill_slots(StandIns *stand_ins, int lexicon, Arena *arena)
{
	StandIn *column = &stand_ins->columns[lexicon];
	Dictionary *known = &stand_ins->values->dictionaries[lexicon];
	uint64 nslots =
		pg_nextpower2_64(((uint64) known->count + 1) * SLOTS_PER_VALUE);

	column->shift = 64 - pg_leftmost_one_pos64(nslots);
	column->slots = arena_array(arena, ThingId, nslots);
	for (uint64 i = 0; i < nslots; i++)
		column->slots[i] = column->thing;
	for (uint32 i = 0; i < known->count; i++)
	{
		ThingId thing = dictionary_find(known, known->values[i]);
		uint64 word = (uint64) value_type_word(known->type, known->values[i]);
		ThingId *slot = slot_of(column, word);

		stand_ins->words[thing] = word;
		*slot = *slot == column->thing ? thing : NO_ID;
	}
}

/*
 * NULL unless the term is made as pos is, and no value has a weight.  From here
 * on, the term may get rows only through stand_ins_add().
 */
StandIns *
stand_ins_create(Term *term)
{
	const BoundLexicons *bound = (const BoundLexicons *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;
	StandIns *stand_ins;

	if (!kind_of(term)->has_thing_per_value ||
		kind_of(term)->division != DIVIDES_DISJOINTLY)
		return NULL;
	for (int i = 0; i < bound->nlexicons; i++)
	{
		if (bound->lexicons[i].weighted.count > 0)
			return NULL;
	}

	stand_ins = arena_new(term->arena, StandIns);
	stand_ins->values = values;
	stand_ins->columns = arena_array0(term->arena, StandIn, bound->nlexicons);
	stand_ins->words =
		arena_array0(term->arena, uint64,
					 (Size) values->coverage.nthings + bound->nlexicons);
	for (int i = 0; i < bound->nlexicons; i++)
	{
		stand_ins->columns[i].thing = coverage_new_thing(
			&values->coverage, bound->lexicons[i].default_weight);
		if (values->dictionaries[i].equality == EQUAL_WORD)
			fill_slots(stand_ins, i, term->arena);
	}
	return stand_ins;
}

static inline ThingId
find_thing(const StandIns *stand_ins, int lexicon, Datum value)
{
	const StandIn *column = &stand_ins->columns[lexicon];
	Dictionary *known = &stand_ins->values->dictionaries[lexicon];
	ThingId thing;

	if (column->slots != NULL)
	{
		uint64 word = (uint64) value_type_word(known->type, value);

		thing = *slot_of(column, word);
		if (likely(thing != NO_ID))
		{
			ThingId choices[] = {column->thing, thing};

			return choices[stand_ins->words[thing] == word ? 1 : 0];
		}
	}
	thing = dictionary_find(known, value);
	return thing != NO_ID ? thing : column->thing;
}

/* As the term's "add", for a ball that will not be covered. */
void
stand_ins_add(const StandIns *stand_ins, const Row *row)
{
	Coverage *coverage = &stand_ins->values->coverage;
	const int *columns = coverage->term.bound->columns;
	int ncolumns = coverage->term.bound->ncolumns;
	ThingId *member;

	arena_reserve(coverage->term.arena, coverage->members,
				  coverage->members_capacity,
				  (uint64) coverage->nmembers + ncolumns);
	member = coverage->members + coverage->nmembers;
	for (int i = 0; i < ncolumns; i++)
	{
		if (!row->nulls[columns[i]])
			*member++ = find_thing(stand_ins, i, row->values[columns[i]]);
	}
	coverage->nmembers = member - coverage->members;
	coverage_end_ball(coverage);
}
