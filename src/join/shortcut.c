/*
 * shortcut.c
 *		Adding a tuple's ball by its ids, without looking its values up again.
 *
 * Under pos and elem a value is one thing, and the values of a table repeat.
 * Once the term has told us which thing an id is, an array does the lookup.
 */
#include "postgres.h"

#include "join/shortcut.h"
#include "measure/coverage.h"

typedef struct KnownThings
{
	const uint32 *ids; /* by row */
	ThingId *things;   /* by id; NO_ID until known */
} KnownThings;

struct Shortcut
{
	Coverage *coverage;
	const Part *part;
	int ncolumns;
	KnownThings columns[FLEXIBLE_ARRAY_MEMBER]; /* in the term's order */
};

/* NULL if the term has none. */
Shortcut *
shortcut_create(const Relations *relations, const Part *part, Term *term,
				Arena *arena)
{
	const BoundTerm *bound = term->bound;
	Shortcut *shortcut;

	if (!kind_of(term)->has_thing_per_value)
		return NULL;

	shortcut = arena_alloc0(arena, offsetof(Shortcut, columns) +
									   bound->ncolumns * sizeof(KnownThings));
	shortcut->coverage = as_coverage(term);
	shortcut->part = part;
	for (int i = 0; i < bound->ncolumns; i++)
	{
		int variable =
			relations->plan->shape->outputs[bound->columns[i]].variable;
		uint32 count = relations->dictionaries[variable].count;

		if (relations->plan->owners[bound->columns[i]] == part->relation.node)
			shortcut->columns[shortcut->ncolumns++] =
				(KnownThings){part->table->ids[variable],
							  memset(arena_array(arena, ThingId, count), 0xFF,
									 count * sizeof(ThingId))};
	}
	return shortcut;
}

/* Add the tuple's ball if all its things are known. */
bool
shortcut_take(Shortcut *shortcut, uint32 tuple)
{
	Coverage *coverage = shortcut->coverage;
	uint32 row = shortcut->part->rows[tuple];

	for (int i = 0; i < shortcut->ncolumns; i++)
	{
		uint32 id = shortcut->columns[i].ids[row];

		if (id != NO_ID && shortcut->columns[i].things[id] == NO_ID)
			return false;
	}
	for (int i = 0; i < shortcut->ncolumns; i++)
	{
		uint32 id = shortcut->columns[i].ids[row];

		if (id != NO_ID)
			coverage_append(coverage, shortcut->columns[i].things[id]);
	}
	if (kind_of(&coverage->term)->division == DIVIDES_WITH_OVERLAP)
		coverage_end_ball_with_repeats(coverage);
	else
		coverage_end_ball(coverage);
	return true;
}

/* Call this when the term has added the tuple's ball in its own way. */
void
shortcut_learn(Shortcut *shortcut, uint32 tuple)
{
	uint32 row = shortcut->part->rows[tuple];
	uint32 nvalues = 0;
	uint32 size;
	const ThingId *things = coverage_ball(
		shortcut->coverage, shortcut->coverage->nballs - 1, &size);

	for (int i = 0; i < shortcut->ncolumns; i++)
		nvalues += shortcut->columns[i].ids[row] != NO_ID;

	/* Things are in the order of their columns, unless two were the same. */
	for (int i = 0; size == nvalues && i < shortcut->ncolumns; i++)
	{
		uint32 id = shortcut->columns[i].ids[row];

		if (id != NO_ID)
			shortcut->columns[i].things[id] = *things++;
	}
}
