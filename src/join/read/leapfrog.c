/*
 * leapfrog.c
 *		Filling a bag with a worst-case-optimal join.
 *
 * This is leapfrog triejoin.  Variables are bound one at a time, each to the
 * values that all atoms with that variable still offer.  For the triangle R(a,
 * b), S(b, c), T(c, a): take an a of R and T, then a b of R(a, _) and S, then a
 * c of S(b, _) and T(_, a).  An intersection costs what its shortest list does,
 * up to a logarithm, so the work is within the AGM bound: n^1.5 here, where any
 * plan of pairwise joins can need n^2.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/id_lists.h"
#include "join/plan/edge_cover.h"
#include "join/read/relations.h"

/* A table's distinct rows on the bag's variables, sorted in their order. */
typedef struct Trie
{
	int width;
	uint32 *columns[MAX_VERTICES];

	/* The rows that agree with the first d bound columns. */
	uint32 begin[MAX_VERTICES + 1];
	uint32 end[MAX_VERTICES + 1];
} Trie;

/* One trie's column for one variable. */
typedef struct Cursor
{
	Trie *trie;
	int depth;
	const uint32 *ids;
	uint32 at;
	uint32 end;
} Cursor;

typedef struct Step
{
	int variable;
	uint32 id;
	uint32 null_id; /* stands for NO_ID, which is too large to sort by */
	int ncursors;
	Cursor *cursors;
} Step;

typedef struct Leapfrog
{
	Relations *relations;
	Table *bag;
	uint32 capacity;
	int nsteps;
	Step steps[MAX_VERTICES];
} Leapfrog;

/* The first place from "at" on whose id is at least this, by galloping. */
static inline uint32
seek(const uint32 *ids, uint32 at, uint32 end, uint32 id)
{
	uint64 reach = 1;

	if (at == end || ids[at] >= id)
		return at;
	while (at + reach < end && ids[at + reach] < id)
	{
		at += reach;
		reach *= 2;
	}
	for (reach /= 2; reach > 0; reach /= 2)
	{
		if (at + reach < end && ids[at + reach] < id)
			at += reach;
	}
	return at + 1;
}

static void
emit_row(Leapfrog *leapfrog)
{
	uint32 row = leapfrog->bag->relation.count++;
	uint32 capacity = leapfrog->capacity;

	for (int i = 0; i < leapfrog->nsteps; i++)
	{
		uint32 **ids = &leapfrog->bag->ids[leapfrog->steps[i].variable];

		capacity = leapfrog->capacity;
		arena_reserve(leapfrog->relations->arena, *ids, capacity,
					  (uint64) row + 1);
		(*ids)[row] = leapfrog->steps[i].id != leapfrog->steps[i].null_id
						  ? leapfrog->steps[i].id
						  : NO_ID;
	}
	leapfrog->capacity = capacity;
}

/* Move all cursors to the next id that they share; false if there is none. */
static inline bool
find_common_id(Step *step)
{
	uint32 id = 0;

	for (int i = 0, agreeing = 0; agreeing < step->ncursors;
		 i = i + 1 < step->ncursors ? i + 1 : 0)
	{
		Cursor *cursor = &step->cursors[i];

		cursor->at = seek(cursor->ids, cursor->at, cursor->end, id);
		if (cursor->at == cursor->end)
			return false;
		agreeing = cursor->ids[cursor->at] == id ? agreeing + 1 : 1;
		id = cursor->ids[cursor->at];
	}
	step->id = id;
	return true;
}

/* Recursion is no deeper than MAX_VERTICES. */
static void
bind_from(Leapfrog *leapfrog, int first)
{
	const Arena *arena = leapfrog->relations->arena->root;
	Step *step = &leapfrog->steps[first];

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < step->ncursors; i++)
	{
		Cursor *cursor = &step->cursors[i];

		cursor->at = cursor->trie->begin[cursor->depth];
		cursor->end = cursor->trie->end[cursor->depth];
	}

	while (!arena->is_overdrawn && find_common_id(step))
	{
		for (int i = 0; i < step->ncursors; i++)
		{
			Cursor *cursor = &step->cursors[i];

			cursor->trie->begin[cursor->depth + 1] = cursor->at;
			cursor->at =
				seek(cursor->ids, cursor->at, cursor->end, step->id + 1);
			cursor->trie->end[cursor->depth + 1] = cursor->at;
		}
		if (first + 1 < leapfrog->nsteps)
			bind_from(leapfrog, first + 1);
		else
			emit_row(leapfrog);
	}
}

/* Append a row unless it repeats the last one. */
static void
append_distinct(Trie *trie, uint32 *const *columns, uint32 row)
{
	uint32 count = trie->end[0];
	bool is_new = count == 0;

	for (int i = 0; i < trie->width; i++)
	{
		trie->columns[i][count] = columns[i][row];
		is_new = is_new || columns[i][row] != trie->columns[i][count - 1];
	}
	trie->end[0] += is_new;
}

/* By row, or NULL if the table does not have the variable. */
static uint32 *
sortable_ids(const Table *table, const Step *step, Arena *arena)
{
	uint32 *ids = table->ids[step->variable];
	uint32 *copy;

	if (ids == NULL || !table_has_nulls(table, step->variable))
		return ids;
	copy = arena_array(arena, uint32, table->relation.count);
	for (uint32 i = 0; i < table->relation.count; i++)
		copy[i] = Min(ids[i], step->null_id);
	return copy;
}

static void
add_trie(Leapfrog *leapfrog, const Table *table, Arena *arena)
{
	uint32 count = table->relation.count;
	uint32 *rows = arena_array(arena, uint32, count);
	Trie *trie = arena_new(arena, Trie);
	uint32 **columns = arena_array(arena, uint32 *, leapfrog->nsteps);

	for (uint32 i = 0; i < count; i++)
		rows[i] = i;
	for (int i = leapfrog->nsteps - 1; i >= 0; i--)
	{
		columns[i] = sortable_ids(table, &leapfrog->steps[i], arena);
		if (columns[i] != NULL)
			pfree(counting_sort(&rows, count, columns[i],
								leapfrog->steps[i].null_id + 1, arena));
	}

	for (int i = 0; i < leapfrog->nsteps; i++)
	{
		Step *step = &leapfrog->steps[i];
		int depth = trie->width;

		if (columns[i] == NULL)
			continue;
		columns[depth] = columns[i];
		trie->columns[depth] = arena_array(arena, uint32, count);
		trie->width++;
		step->cursors[step->ncursors++] =
			(Cursor){.trie = trie, .depth = depth, .ids = trie->columns[depth]};
	}
	for (uint32 i = 0; i < count; i++)
		append_distinct(trie, columns, rows[i]);
	pfree(rows);
}

/* The variable that most of these nodes tie to those already bound. */
static int
next_variable(const JoinPlan *plan, const Bitmapset *nodes,
			  const Bitmapset *unbound, const Bitmapset *bound)
{
	int best = NONE;
	int most = -1;

	foreach_member(variable, unbound)
	{
		int ties = 0;

		foreach_member(node, nodes)
			ties += bms_is_member(variable, plan->nodes[node].keys) &&
					bms_overlap(bound, plan->nodes[node].keys);
		if (ties > most)
		{
			most = ties;
			best = variable;
		}
	}
	return best;
}

static void
fill_bag(Relations *relations, int node, const Bitmapset *sources)
{
	const JoinPlan *plan = relations->plan;
	const Bitmapset *variables = plan->nodes[node].keys;
	Arena *arena = arena_create_child(relations->arena);
	Leapfrog leapfrog = {.relations = relations,
						 .bag = &relations->tables[node]};
	Bitmapset *bound = NULL;

	while (!bms_equal(bound, variables))
	{
		Step *step = &leapfrog.steps[leapfrog.nsteps++];

		step->variable = next_variable(plan, sources,
									   bms_difference(variables, bound), bound);
		step->null_id = relations->dictionaries[step->variable].count;
		step->cursors = arena_array(arena, Cursor, plan->nnodes);
		bound = bms_add_member(bound, step->variable);
		leapfrog.bag->ids[step->variable] =
			arena_array(relations->arena, uint32, 0);
	}
	foreach_member(source, sources)
		add_trie(&leapfrog, &relations->tables[source], arena);

	bind_from(&leapfrog, 0);
	arena_destroy(arena);
}

/*
 * Every atom that touches a bag takes part, with the variables that it can.  So
 * does an earlier bag that relates two of them: in a cycle of five, some bag
 * has two variables that no atom does, and would be their cross product.
 */
void
fill_bags(Relations *relations)
{
	const JoinPlan *plan = relations->plan;
	Bitmapset *filled = NULL;
	ListCell *cell;

	foreach(cell, plan->bags)
	{
		const Bitmapset *variables = plan->nodes[lfirst_int(cell)].keys;
		Bitmapset *sources = NULL;

		for (int i = 0; i < plan->nnodes; i++)
		{
			int nshared =
				bms_num_members(bms_intersect(plan->nodes[i].keys, variables));

			if (plan->nodes[i].atom != NONE
					? nshared > 0 && !plan->nodes[i].waits_for_bags
					: nshared > 1 && bms_is_member(i, filled))
				sources = bms_add_member(sources, i);
		}
		fill_bag(relations, lfirst_int(cell), sources);
		if (relations->arena->root->is_overdrawn)
			return;
		filled = bms_add_member(filled, lfirst_int(cell));
	}
}
