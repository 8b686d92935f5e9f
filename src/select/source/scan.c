/*
 * scan.c
 *		A source of answers that were all handed to it, one row at a time.
 *
 * Gains only fall, so the rows sit in a lazy queue, whose tie rule is ours:
 * the row that came first.  Rows are not compared as they arrive.  The rare
 * duplicate that reaches the top is recognized by the greedy loop.
 *
 * Where the assignment looks at a few small columns, most rows have the same
 * ball, and every fresh round or decaying gain would appraise them all again.
 * At the first sign of that, rows are sorted into twins, and from then on the
 * work follows the number of distinct balls.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "measure/appraise.h"
#include "measure/recall.h"
#include "select/source/scan.h"

/* Finding twins costs about as much as this many appraisals of every row. */
#define APPRAISALS_BEFORE_TWINS 16

/* With fewer rows than this there is nothing to save. */
#define MIN_ROWS_FOR_TWINS 64

/* The union of more balls than this is not cheap to measure in general. */
#define MAX_ROWS_FOR_TOTAL 500

void
scan_add(ScanSource *scan, const Row *row)
{
	Assert(scan->dropped == NULL &&
		   scan->source.measure->nballs == scan->nrows);
	measure_add(scan->source.measure, row);
	if (scan->table != NULL)
		table_rows_append(scan->table);
	else
		row_store_append(scan->rows, row);
	if (scan->source.measure->binding->needs_places)
	{
		arena_reserve(scan->arena, scan->places, scan->places_capacity,
					  (uint64) scan->nrows + 1);
		scan->places[scan->nrows] = row->place;
	}
	scan->nrows++;
}

/* Valid until the next fetch. */
const Row *
scan_fetch(ScanSource *scan, uint32 number)
{
	if (scan->table != NULL)
		table_rows_fetch(scan->table, number, &scan->current);
	else
	{
		recall_row(scan->source.measure, number, &scan->current);
		row_store_fetch(scan->rows, number, &scan->current);
	}
	if (scan->places != NULL)
		scan->current.place = scan->places[number];
	return &scan->current;
}

static const Row *
fetch_row(void *scan, BallId ball)
{
	return scan_fetch(scan, ball);
}

/* Call this after the last scan_add(), before anything is measured. */
void
scan_finish(ScanSource *scan)
{
	measure_settle(scan->source.measure, fetch_row, scan);
}

static double
appraise(void *arg, uint32 number, double needed)
{
	ScanSource *scan = arg;

	scan->nappraisals++;
	return measure_appraise(scan->source.measure, number, needed);
}

/* Where gains are costly, a ceiling spares most of them. */
static inline double
first_bound(ScanSource *scan, BallId ball)
{
	return measure_appraise(scan->source.measure, ball, DBL_MAX);
}

static void
queue_every_row(ScanSource *scan)
{
	double *bounds = lazy_queue_bounds(&scan->queue);

	for (uint32 i = 0; i < scan->nrows; i++)
	{
		CHECK_FOR_INTERRUPTS();
		bounds[i] = scan->dropped[i] ? GONE : first_bound(scan, i);
	}
	lazy_queue_rebuild(&scan->queue);
}

static void
queue_every_head(ScanSource *scan)
{
	for (uint32 i = 0; i < scan->twins->nclasses; i++)
	{
		BallId head = scan->heads[i];

		CHECK_FOR_INTERRUPTS();
		while (head != NO_ID && scan->dropped[head])
			head = scan->twins->next[head];
		scan->heads[i] = head;
		if (head != NO_ID)
			lazy_queue_set(&scan->queue, head, first_bound(scan, head));
	}
}

/* Empty the queue, and make the first row of each class its head. */
static void
rewind_heads(ScanSource *scan)
{
	double *bounds = lazy_queue_bounds(&scan->queue);

	for (uint32 i = 0; i < scan->nrows; i++)
		bounds[i] = GONE;
	lazy_queue_rebuild(&scan->queue);
	memcpy(scan->heads, scan->twins->first,
		   scan->twins->nclasses * sizeof(BallId));
}

static bool
has_room_for_twins(const ScanSource *scan)
{
	return arena_room(scan->arena) / TWINS_BYTES_PER_BALL >= scan->nrows;
}

static bool
could_use_twins(const ScanSource *scan)
{
	return scan->twins == NULL && scan->nrows >= MIN_ROWS_FOR_TWINS &&
		   has_room_for_twins(scan);
}

static void
use_twins(ScanSource *scan)
{
	scan->twins = twins_find(scan->source.measure, scan->nrows, scan->arena);
	scan->heads = arena_array(scan->arena, BallId, scan->twins->nclasses);
	rewind_heads(scan);
}

static void
requeue(ScanSource *scan)
{
	if (scan->twins != NULL)
		queue_every_head(scan);
	else
		queue_every_row(scan);
}

static bool
scan_best(Source *source, Answer *answer)
{
	ScanSource *scan = (ScanSource *) source;
	uint32 best;

	if (scan->dropped == NULL)
	{
		lazy_queue_init(&scan->queue, scan->nrows, scan->arena);
		scan->dropped = arena_array0(scan->arena, bool, scan->nrows);
		requeue(scan);
	}
	if (scan->nappraisals / APPRAISALS_BEFORE_TWINS > scan->nrows &&
		could_use_twins(scan))
	{
		use_twins(scan);
		requeue(scan);
	}

	best = lazy_queue_best(&scan->queue, 0, scan->nrows, appraise, scan);
	if (best == NO_ID)
		return false;
	*answer = (Answer){*scan_fetch(scan, best), best,
					   lazy_queue_bounds(&scan->queue)[best]};
	return true;
}

static void
scan_drop(Source *source, const Answer *answer)
{
	ScanSource *scan = (ScanSource *) source;
	BallId ball = answer->ball;
	double bound;

	/* A row that is not ours is dropped when its equal is offered. */
	if (ball >= scan->nrows)
		return;

	bound = lazy_queue_bounds(&scan->queue)[ball];
	scan->dropped[ball] = true;
	lazy_queue_set(&scan->queue, ball, GONE);

	if (scan->twins == NULL || bound == GONE)
		return;
	while (ball != NO_ID && scan->dropped[ball])
		ball = scan->twins->next[ball];
	if (ball != NO_ID)
		lazy_queue_set(&scan->queue, ball, bound);
}

static void
scan_refresh(Source *source)
{
	ScanSource *scan = (ScanSource *) source;

	if (scan->dropped == NULL)
		return;
	if (could_use_twins(scan))
		use_twins(scan);
	requeue(scan);
}

/* After a search: let just the rows marked in "kept" remain; NULL for all. */
void
scan_restart_with(ScanSource *scan, const bool *kept)
{
	for (uint32 i = 0; i < scan->nrows; i++)
		scan->dropped[i] = kept != NULL && !kept[i];
	if (scan->twins != NULL)
		rewind_heads(scan);
	requeue(scan);
}

static void
scan_restart(Source *source)
{
	ScanSource *scan = (ScanSource *) source;

	if (scan->dropped != NULL)
		scan_restart_with(scan, NULL);
}

/* Undo a selection, given answers and all, so that more rows can be added. */
void
scan_reopen(ScanSource *scan)
{
	measure_uncover_all(scan->source.measure);
	measure_truncate(scan->source.measure, scan->nrows);
	if (scan->dropped == NULL)
		return;

	for (int level = 0; level < scan->queue.nlevels; level++)
		pfree(scan->queue.levels[level]);
	pfree(scan->dropped);
	if (scan->twins != NULL)
	{
		twins_free(scan->twins);
		pfree(scan->heads);
	}
	scan->dropped = NULL;
	scan->twins = NULL;
	scan->nappraisals = 0;
}

static void
scan_trace(Source *source, Row *row)
{
	ScanSource *scan = (ScanSource *) source;

	scan->trace(scan->trace_arg, row);
}

static void
scan_visit_answers(Source *source, AnswerVisitor visit, void *arg)
{
	ScanSource *scan = (ScanSource *) source;
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (uint32 i = 0; i < scan->nrows; i++)
	{
		CHECK_FOR_INTERRUPTS();
		visit(arg, scan_fetch(scan, i));
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* A term that recalls a column has each value of it as a thing, just once. */
static void
visit_things(ScanSource *scan, const Coverage *term, int column,
			 ValueVisitor visit, void *arg)
{
	const BoundTerm *bound = term->term.bound;

	for (ThingId id = 0; id < term->nthings; id++)
	{
		CHECK_FOR_INTERRUPTS();
		if (bound->columns[term->things[id].lexicon] == column)
			visit(arg, term->things[id].value, false);
	}
	for (uint32 i = 0; i < scan->nrows; i++)
	{
		uint32 size;

		CHECK_FOR_INTERRUPTS();
		coverage_ball(term, i, &size);
		if (size < (uint32) bound->ncolumns &&
			scan_fetch(scan, i)->nulls[column])
		{
			visit(arg, (Datum) 0, true);
			break;
		}
	}
}

static void
scan_visit_column(Source *source, int column, ValueVisitor visit, void *arg)
{
	ScanSource *scan = (ScanSource *) source;
	const Coverage *term = recalling_term(source->measure, column);

	if (term != NULL)
	{
		visit_things(scan, term, column, visit, arg);
		return;
	}

	for (uint32 i = 0; i < scan->nrows; i++)
	{
		const Row *row = scan_fetch(scan, i);

		CHECK_FOR_INTERRUPTS();
		visit(arg, row->values[column], row->nulls[column]);
	}
}

/* Given answers count too: their balls are in the same measure. */
static double
scan_total_volume(Source *source)
{
	Measure *measure = source->measure;

	if (((ScanSource *) source)->nrows > MAX_ROWS_FOR_TOTAL &&
		measure_has_form(measure, FORM_GENERAL))
		return INFINITY;
	return measure_total(measure, measure->nballs, NULL);
}

ScanSource *
scan_create(const Binding *binding, Arena *arena)
{
	static const SourceOps ops = {.best = scan_best,
								  .drop = scan_drop,
								  .refresh = scan_refresh,
								  .restart = scan_restart,
								  .trace = scan_trace,
								  .visit_column = scan_visit_column,
								  .visit_answers = scan_visit_answers,
								  .total_volume = scan_total_volume,
								  .total_includes_covered = true};
	const Columns *columns = binding->columns;
	ScanSource *scan = arena_new(arena, ScanSource);
	bool *recallable = arena_array0(arena, bool, columns->count);

	scan->source = (Source){&ops, measure_create(binding, arena)};
	scan->arena = arena;
	scan->current.values = arena_array0(arena, Datum, columns->count);
	scan->current.nulls = arena_array0(arena, bool, columns->count);
	for (int i = 0; i < columns->count; i++)
		recallable[i] = recalling_term(scan->source.measure, i) != NULL;
	scan->rows = row_store_create(columns->desc, recallable, arena);
	return scan;
}

/* Distinct rows in the class that starts here; NO_ID if memory runs short. */
static uint32
count_distinct_twins(ScanSource *scan, const Twins *twins, BallId first,
					 Size room)
{
	Arena *arena = arena_create_child(scan->arena);
	MemoryContext scratch = scratch_context_create(arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	RowSet *distinct =
		row_set_create(scan->source.measure->binding->columns, arena);
	BallId ball = first;
	uint32 count;

	while (ball != NO_ID &&
		   MemoryContextMemAllocated(arena->context, false) < room)
	{
		CHECK_FOR_INTERRUPTS();
		row_set_intern(distinct, scan_fetch(scan, ball));
		MemoryContextReset(scratch);
		ball = twins->next[ball];
	}
	count = ball == NO_ID ? row_set_count(distinct) : NO_ID;
	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
	return count;
}

/* Count the distinct rows, unless that might exceed voldiv.max_memory. */
bool
scan_count_answers(ScanSource *scan, uint32 *count)
{
	const Twins *twins = scan->twins;
	Size room;

	if (twins == NULL && !has_room_for_twins(scan))
		return false;
	if (twins == NULL)
		twins = twins_find(scan->source.measure, scan->nrows, scan->arena);

	/* A table that doubles needs three times its size while it does. */
	room = arena_room(scan->arena) / 4;
	*count = 0;
	for (uint32 i = 0; i < twins->nclasses; i++)
	{
		BallId first = twins->first[i];
		uint32 distinct = twins->next[first] == NO_ID
							  ? 1
							  : count_distinct_twins(scan, twins, first, room);

		if (distinct == NO_ID)
			return false;
		*count += distinct;
	}
	return true;
}

void
scan_close(ScanSource *scan)
{
	row_store_close(scan->rows);
	if (scan->table != NULL)
		table_rows_close(scan->table);
	scan->table = NULL;
}
