/*
 * kept.c
 *		Some of a query's rows, each with its place in the query's order.
 *
 * A scan gives ties to the row that it got first, and cannot lose a row.  So to
 * sort or to prune the rows is to copy them to a new scan.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "select/reading/kept.h"

/* After any place that a pass gives to a row, and before LAST_PLACE. */
#define END_PLACE (UINT64CONST(1) << 62)

typedef struct PlacedRow
{
	uint64 place;
	uint32 number;
} PlacedRow;

void
kept_init(Kept *kept, const Binding *binding, Arena *parent)
{
	Arena *arena = arena_create_child(parent);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	*kept = (Kept){.parent = parent,
				   .arena = arena,
				   .scan = scan_create(binding, arena),
				   .is_in_order = true};
	MemoryContextSwitchTo(caller);
}

/* The query's next row, while all so far have been kept in this way. */
void
kept_add_leading(Kept *kept, const Row *row)
{
	Assert(kept->scan->nrows == kept->nleading);
	scan_add(kept->scan, row);
	kept->nleading++;
}

void
kept_add(Kept *kept, const Row *row, uint64 place)
{
	uint32 count = kept->scan->nrows;

	scan_add(kept->scan, row);
	arena_reserve(kept->arena, kept->places, kept->capacity,
				  (uint64) count - kept->nleading + 1);
	kept->places[count - kept->nleading] = place;
	if (count > kept->nleading && place < kept_place(kept, count - 1))
		kept->is_in_order = false;
}

void
kept_destroy(Kept *kept)
{
	scan_close(kept->scan);
	arena_destroy(kept->arena);
}

/* Keep the leading rows, and then those that are listed. */
static void
replace(Kept *kept, const PlacedRow *rows, uint32 count)
{
	Kept old = *kept;
	MemoryContext scratch = scratch_context_create(old.arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	kept_init(kept, old.scan->source.measure->binding, old.parent);
	for (uint32 i = 0; i < old.nleading + count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i < old.nleading)
			kept_add_leading(kept, scan_fetch(old.scan, i));
		else
			kept_add(kept, scan_fetch(old.scan, rows[i - old.nleading].number),
					 rows[i - old.nleading].place);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	kept_destroy(&old);
}

static int
compare_places(const void *left, const void *right)
{
	const PlacedRow *a = left;
	const PlacedRow *b = right;

	if (a->place != b->place)
		return a->place < b->place ? -1 : 1;
	return (a->number > b->number) - (a->number < b->number);
}

void
kept_put_in_order(Kept *kept)
{
	uint32 count = kept->scan->nrows - kept->nleading;
	PlacedRow *rows;

	if (kept->is_in_order)
		return;
	rows = arena_array(kept->arena, PlacedRow, count);
	for (uint32 i = 0; i < count; i++)
		rows[i] = (PlacedRow){kept->places[i], kept->nleading + i};
	qsort(rows, count, sizeof(PlacedRow), compare_places);
	replace(kept, rows, count);
}

/*
 * For a pass that counts places in its own way: all but the leading rows come
 * after any that it brings.
 */
void
kept_move_to_end(Kept *kept)
{
	kept_put_in_order(kept);
	for (uint32 i = 0; i < kept->scan->nrows - kept->nleading; i++)
		kept->places[i] = END_PLACE + i;
}

/*
 * Drop the rows that do not pass, if that frees enough to be worth a copy.  The
 * rows must be in order.
 */
void
kept_prune(Kept *kept, Sieve *sieve)
{
	uint32 nrows = kept->scan->nrows;
	PlacedRow *rows =
		arena_array(kept->arena, PlacedRow, nrows - kept->nleading);
	MemoryContext scratch = scratch_context_create(kept->arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	uint32 count = 0;

	for (uint32 i = kept->nleading; i < nrows; i++)
	{
		uint64 place = kept_place(kept, i);

		/* A winner passes only if it is ahead of itself. */
		CHECK_FOR_INTERRUPTS();
		if (sieve_passes(sieve, scan_fetch(kept->scan, i), place - 1))
			rows[count++] = (PlacedRow){place, i};
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);

	if (kept->nleading + count < nrows - nrows / 4)
		replace(kept, rows, count);
	else
		pfree(rows);
}

static int
compare_falling(const void *left, const void *right)
{
	double a = *(const double *) left;
	double b = *(const double *) right;

	return (a < b) - (a > b);
}

/* The worth, to a modular term, that at most "rank" of the rows exceed. */
double
kept_worth_at_rank(const Kept *kept, int term, uint64 rank)
{
	Term *modular = kept->scan->source.measure->terms[term];
	uint32 nrows = kept->scan->nrows;
	double *worths;
	double worth;

	if (rank >= nrows)
		return 0;
	worths = arena_array(kept->arena, double, nrows);
	for (uint32 i = 0; i < nrows; i++)
		worths[i] = modular->ops->worth(modular, i);
	qsort(worths, nrows, sizeof(double), compare_falling);
	worth = worths[rank];
	pfree(worths);
	return worth;
}
