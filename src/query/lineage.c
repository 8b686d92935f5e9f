/*
 * lineage.c
 *		The distinct answers of a query, each with all of its origins.
 *
 * An answer's ball is known only when its last derivation has been seen, so
 * answers are collected first and handed on afterwards.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "query/lineage.h"

/* The ids in a key of Lineage.pairs. */
enum
{
	PAIR_ANSWER,
	PAIR_TABLE,
	PAIR_BLOCK,
	PAIR_OFFSET,
	PAIR_WIDTH
};

struct Lineage
{
	const Columns *columns;
	Witness witness;
	Arena *arena;
	RowSet *distinct;
	Row *answers; /* as each first came; replay sets their origins */
	uint32 capacity;
	KeyTable pairs; /* of an answer and an origin, until replay */
	Origins current;
};

Lineage *
lineage_create(const Columns *columns, Witness witness, Arena *arena)
{
	Lineage *lineage = arena_new(arena, Lineage);

	lineage->columns = columns;
	lineage->witness = witness;
	lineage->arena = arena;
	lineage->distinct = row_set_create(columns, arena);
	key_table_init(&lineage->pairs, PAIR_WIDTH, arena);
	return lineage;
}

/* Receives the rows of the query that witness_add() edited. */
void
lineage_add(void *arg, const Row *row)
{
	Lineage *lineage = arg;
	uint32 known = row_set_count(lineage->distinct);
	uint32 answer = row_set_intern(lineage->distinct, row);

	if (answer == known)
	{
		arena_reserve(lineage->arena, lineage->answers, lineage->capacity,
					  (uint64) known + 1);
		lineage->answers[answer] =
			row_copy(lineage->columns, row, lineage->arena);
		if (lineage->witness.dropped_distinct)
			lineage->answers[answer].place = (uint64) answer + 1;
	}

	lineage->current.count = 0;
	witness_read(&lineage->witness, row, &lineage->current, lineage->arena);
	for (uint32 i = 0; i < lineage->current.count; i++)
	{
		const Origin *origin = &lineage->current.items[i];
		uint32 pair[] = {answer, origin->table,
						 ItemPointerGetBlockNumberNoCheck(&origin->tid),
						 ItemPointerGetOffsetNumberNoCheck(&origin->tid)};
		uint32 npairs = lineage->pairs.count;

		CHECK_FOR_INTERRUPTS();
		if (key_table_intern(&lineage->pairs, pair) == npairs)
			lineage->answers[answer].norigins++;
	}
}

static void
distribute_origins(Lineage *lineage)
{
	Origin *origins = arena_array(lineage->arena, Origin, lineage->pairs.count);
	Origin *end = origins;

	/* Each answer's share is filled from its end. */
	for (uint32 i = 0; i < row_set_count(lineage->distinct); i++)
	{
		end += lineage->answers[i].norigins;
		lineage->answers[i].origins = end;
	}
	for (uint32 i = 0; i < lineage->pairs.count; i++)
	{
		const uint32 *pair = key_table_key(&lineage->pairs, i);
		Origin *origin =
			&origins[--lineage->answers[pair[PAIR_ANSWER]].origins - origins];

		CHECK_FOR_INTERRUPTS();
		*origin = (Origin){.table = pair[PAIR_TABLE]};
		ItemPointerSet(&origin->tid, pair[PAIR_BLOCK], pair[PAIR_OFFSET]);
	}
	key_table_free(&lineage->pairs);
}

/* Once all rows are added, send each answer to the sink, in their order. */
void
lineage_replay(Lineage *lineage, RowSink sink)
{
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	distribute_origins(lineage);
	for (uint32 i = 0; i < row_set_count(lineage->distinct); i++)
	{
		CHECK_FOR_INTERRUPTS();
		sink.receive(sink.arg, &lineage->answers[i]);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* After replay: set the row's origins, which are none if it is no answer. */
void
lineage_trace(void *arg, Row *row)
{
	Lineage *lineage = arg;
	uint32 answer = row_set_find(lineage->distinct, row);

	row->origins = answer != NO_ID ? lineage->answers[answer].origins : NULL;
	row->norigins = answer != NO_ID ? lineage->answers[answer].norigins : 0;
}
