/*
 * patterns.c
 *		The answers of a join that fit given patterns.
 *
 * This is a depth-first walk over the kept nodes.  The patterns form a trie, in
 * the order in which the nodes supply the columns, and a tuple that leaves the
 * trie is not pursued.  Nor is one that leads to a state seen before, so the
 * many derivations of one answer are not all walked.  Combined columns are not
 * compared with the patterns.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/project/combined.h"
#include "join/project/formula.h"
#include "join/search/patterns.h"

#define TRIE_ROOT (NO_ID - 1)

typedef struct Matcher
{
	PartialAnswer *partial;
	const JoinTree *join;
	const Patterns *patterns;
	AnswerVisitor visit;
	void *arg;
	Arena *arena;
	MemoryContext scratch;

	KeyTable trie;	 /* (place, label) to the next place */
	KeyTable values; /* (column, id) to an index into "labels" */
	uint32 *labels;
	uint32 labels_capacity;

	/* A state is the node, columns and ranks so far, and the live variables. */
	KeyTable states;
	uint32 *state;		/* workspace */
	uint32 *column_ids; /* within "state" */
	uint32 *ranks;		/* within "state" */
	uint32 *live_ids;	/* within "state" */
	Row row;
} Matcher;

static void
add_pattern(Matcher *matcher, const uint32 *labels)
{
	uint32 place = TRIE_ROOT;

	for (int node = 0; node < matcher->join->plan->nkept; node++)
	{
		const Part *part = &matcher->join->parts[node];

		for (int i = 0; i < part->ncolumns; i++)
			place = key_table_intern(
				&matcher->trie,
				(uint32[]){place, labels[part->columns[i].column]});
	}
}

/* Labelling is costly, so it is done once for a value, and only on demand. */
static uint32
label_of(Matcher *matcher, const PartColumn *column, uint32 id)
{
	uint32 count = matcher->values.count;
	uint32 entry =
		key_table_intern(&matcher->values, (uint32[]){column->column, id});

	if (entry == count)
	{
		MemoryContext caller;

		arena_reserve(matcher->arena, matcher->labels, matcher->labels_capacity,
					  (uint64) count + 1);
		caller = MemoryContextSwitchTo(matcher->scratch);
		matcher->labels[entry] = matcher->patterns->label(
			matcher->arg, column->column, id == NO_ID ? 0 : column->values[id],
			id == NO_ID);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(matcher->scratch);
	}
	return matcher->labels[entry];
}

/* The place in the trie after this tuple's columns; NO_ID if there is none. */
static uint32
follow_trie(Matcher *matcher, const Part *part, uint32 tuple, uint32 place)
{
	for (int i = 0; i < part->ncolumns && place != NO_ID; i++)
	{
		const PartColumn *column = &part->columns[i];
		uint32 label =
			label_of(matcher, column, column->ids[part->rows[tuple]]);

		place = key_table_find(&matcher->trie, (uint32[]){place, label});
	}
	return place;
}

/* Of the partial answer as it stands before this node. */
static bool
is_new_state(Matcher *matcher, int node)
{
	const PartialAnswer *partial = matcher->partial;
	uint32 count = matcher->states.count;

	memset(matcher->state, 0, matcher->states.width * sizeof(uint32));
	matcher->state[0] = node;
	for (int earlier = 0; earlier < node; earlier++)
	{
		const Part *part = &matcher->join->parts[earlier];
		uint32 row = part->rows[partial->frames[earlier].tuple];

		for (int i = 0; i < part->ncolumns; i++)
			matcher->column_ids[part->columns[i].column] =
				part->columns[i].ids[row];
		foreach_member(key, matcher->join->plan->nodes[earlier].sort_keys)
			matcher->ranks[key] =
				part->ranks[key][partial->frames[earlier].tuple];
	}
	foreach_member(variable, partial->frames[node].live)
		matcher->live_ids[variable] = partial->ids[variable];
	foreach_member(variable, partial->frames[node].inputs)
		matcher->live_ids[variable] = partial->ids[variable];
	return key_table_intern(&matcher->states, matcher->state) == count;
}

static void
report_answer(Matcher *matcher)
{
	MemoryContext caller = MemoryContextSwitchTo(matcher->scratch);

	for (int node = 0; node < matcher->join->plan->nkept; node++)
		part_fill_row(&matcher->join->parts[node],
					  matcher->partial->frames[node].tuple, &matcher->row);
	combined_fill_row(matcher->partial->combined, matcher->partial->ids,
					  &matcher->row);
	matcher->visit(matcher->arg, &matcher->row);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(matcher->scratch);
}

static void
match_from(Matcher *matcher, int node, uint32 place)
{
	const Part *part;
	uint32 group;

	check_stack_depth();
	if (node == matcher->join->plan->nkept)
	{
		report_answer(matcher);
		return;
	}

	part = &matcher->join->parts[node];
	if (part->relation.count == 0)
		return;
	group = partial_group(matcher->partial, node);
	for (uint32 tuple = part->starts[group]; tuple < part->starts[group + 1];
		 tuple++)
	{
		uint32 next = follow_trie(matcher, part, tuple, place);

		CHECK_FOR_INTERRUPTS();
		if (next != NO_ID && partial_bind(matcher->partial, node, tuple) &&
			is_new_state(matcher, node + 1))
			match_from(matcher, node + 1, next);
	}
}

/*
 * Visits in the order of the tuples, and an answer once for each place where it
 * sorts.  The visitor finds it in the partial answer, which is overwritten.
 */
void
match_answers(PartialAnswer *partial, const Patterns *patterns,
			  AnswerVisitor visit, void *arg)
{
	const JoinTree *join = partial->gains->join;
	int ncolumns = join->plan->binding->columns->count;
	int nkeys = list_length(join->plan->cq->order);
	int width = 1 + ncolumns + nkeys + list_length(join->plan->cq->variables);
	Arena *arena = arena_create_child(join->arena);
	Matcher matcher = {.partial = partial,
					   .join = join,
					   .patterns = patterns,
					   .visit = visit,
					   .arg = arg,
					   .arena = arena,
					   .scratch = scratch_context_create(arena->context),
					   .state = arena_array(arena, uint32, width),
					   .row = row_create(ncolumns)};

	matcher.column_ids = matcher.state + 1;
	matcher.ranks = matcher.column_ids + ncolumns;
	matcher.live_ids = matcher.ranks + nkeys;
	key_table_init(&matcher.trie, 2, arena);
	key_table_init(&matcher.values, 2, arena);
	key_table_init(&matcher.states, width, arena);
	for (uint32 i = 0; i < patterns->count; i++)
		add_pattern(&matcher, patterns->labels + (Size) i * ncolumns);

	match_from(&matcher, 0, TRIE_ROOT);
	arena_destroy(arena);
}
