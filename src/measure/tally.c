/*
 * tally.c
 *		The volume of a stream of rows.
 *
 * Discrete terms count coverage by thing, so their balls need not be kept.
 */
#include "postgres.h"

#include "core/row_set.h"
#include "measure/coverage.h"
#include "measure/tally.h"

struct Tally
{
	Measure *measure;
	RowSet *seen; /* NULL if a repeated row would change nothing */
	bool keeps_balls;
};

Tally *
tally_create(const Binding *binding, Arena *arena)
{
	Tally *tally = arena_new(arena, Tally);

	tally->measure = measure_create(binding, arena);
	if (binding->counts_answers)
		tally->seen = row_set_create(binding->columns, arena);
	for (int i = 0; i < binding->nterms; i++)
		tally->keeps_balls |= as_coverage(tally->measure->terms[i]) == NULL;
	return tally;
}

void
tally_add(Tally *tally, const Row *row)
{
	if (tally->seen != NULL && !row_set_add(tally->seen, row))
		return;
	measure_cover(tally->measure, measure_add(tally->measure, row));
	if (!tally->keeps_balls)
		measure_truncate(tally->measure, 0);
}

double
tally_volume(Tally *tally)
{
	return measure_volume(tally->measure);
}
