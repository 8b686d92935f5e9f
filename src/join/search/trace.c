/*
 * trace.c
 *		The provenance of one answer.
 *
 * This is the semi-join reduction again, on only the tuples that agree with the
 * answer.  An index finds those, so the work follows their number; in a
 * free-connex tree there is one at each node.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "join/project/circuit.h"
#include "join/search/trace.h"

/* The tuples of one group that have the same values in the answer. */
typedef struct Bucket
{
	uint32 first;
	bool collected;
	double choices; /* of tuples that join, all the way down; see Tracer */
	uint64 trace;	/* for which those two were found */
} Bucket;

typedef struct TupleIndex
{
	Bitmapset *variables;
	KeyTable keys; /* a group, then those variables */
	uint32 *key;   /* workspace */
	Bucket *buckets;
	uint32 *next; /* by tuple, the next in its bucket */
} TupleIndex;

struct Tracer
{
	const JoinTree *join;
	TupleIndex *indexes; /* by kept node; NULL until needed */
	const uint32 *ids;	 /* of the answer, by variable */
	uint64 trace;
	uint64 steps;
	bool counts_choices; /* otherwise it is enough that there are some */
};

static void
build_index(TupleIndex *index, const JoinTree *join, int node)
{
	const Part *part = &join->parts[node];
	uint32 capacity = 0;

	index->variables =
		bms_intersect(join->plan->nodes[node].variables, join->plan->free);
	key_table_init(&index->keys, 1 + bms_num_members(index->variables),
				   join->arena);
	index->key = arena_array(join->arena, uint32, index->keys.width);
	index->next = arena_array(join->arena, uint32, part->relation.count);

	for (uint32 tuple = 0; tuple < part->relation.count; tuple++)
	{
		uint32 known = index->keys.count;
		uint32 *id = index->key;
		uint32 bucket;

		CHECK_FOR_INTERRUPTS();
		*id++ = part->relation.groups[tuple];
		foreach_member(variable, index->variables)
			*id++ = part_id(part, tuple, variable);
		bucket = key_table_intern(&index->keys, index->key);

		arena_reserve(join->arena, index->buckets, capacity,
					  (uint64) bucket + 1);
		index->next[tuple] =
			bucket == known ? NO_ID : index->buckets[bucket].first;
		index->buckets[bucket] = (Bucket){.first = tuple};
	}
}

Tracer *
tracer_create(const JoinTree *join)
{
	Tracer *tracer = arena_new(join->arena, Tracer);

	tracer->join = join;
	return tracer;
}

static void
build_indexes(Tracer *tracer)
{
	const JoinTree *join = tracer->join;
	MemoryContext caller = MemoryContextSwitchTo(join->arena->context);

	tracer->indexes = arena_array0(join->arena, TupleIndex, join->plan->nkept);
	for (int i = 0; i < join->plan->nkept; i++)
		build_index(&tracer->indexes[i], join, i);
	MemoryContextSwitchTo(caller);
}

static double tuple_choices(Tracer *tracer, int node, uint32 tuple);

/* The group's tuples that agree with the answer, or NULL if none joins. */
static Bucket *
joining_bucket(Tracer *tracer, int node, uint32 group)
{
	TupleIndex *index = &tracer->indexes[node];
	uint32 *id = index->key;
	uint32 number;
	Bucket *bucket;

	*id++ = group;
	foreach_member(variable, index->variables)
		*id++ = tracer->ids[variable];
	number = key_table_find(&index->keys, index->key);
	if (number == NO_ID)
		return NULL;

	bucket = &index->buckets[number];
	if (bucket->trace != tracer->trace)
	{
		*bucket = (Bucket){.first = bucket->first, .trace = tracer->trace};
		for (uint32 tuple = bucket->first;
			 tuple != NO_ID && (bucket->choices == 0 || tracer->counts_choices);
			 tuple = index->next[tuple])
			bucket->choices += tuple_choices(tracer, node, tuple);
	}
	return bucket->choices > 0 ? bucket : NULL;
}

/* The ways to choose tuples below this one that agree with the answer. */
static double
tuple_choices(Tracer *tracer, int node, uint32 tuple)
{
	double choices = 1;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	tracer->steps++;
	foreach(cell, tracer->join->parts[node].relation.children)
	{
		const TreeRelation *child = lfirst(cell);
		const Bucket *bucket =
			joining_bucket(tracer, child->node, child->joins[tuple]);

		if (bucket == NULL)
			return 0;
		choices *= bucket->choices;
	}
	return choices;
}

static void
collect(Tracer *tracer, int node, uint32 group)
{
	const Part *part = &tracer->join->parts[node];
	Bucket *bucket = joining_bucket(tracer, node, group);
	ListCell *cell;

	if (bucket == NULL || bucket->collected)
		return;
	bucket->collected = true;
	for (uint32 tuple = bucket->first; tuple != NO_ID;
		 tuple = tracer->indexes[node].next[tuple])
	{
		if (tuple_choices(tracer, node, tuple) == 0)
			continue;
		circuit_collect(tracer->join->circuit, part->gates[tuple]);
		foreach(cell, part->relation.children)
		{
			const TreeRelation *child = lfirst(cell);

			collect(tracer, child->node, child->joins[tuple]);
		}
	}
}

/*
 * Give the row the origins of the answer with these ids, by variable; none if
 * there is no such answer.  Conditions are the caller's to check.
 */
void
trace_answer(Tracer *tracer, const uint32 *ids, Row *row)
{
	if (tracer->indexes == NULL)
		build_indexes(tracer);
	tracer->ids = ids;
	tracer->trace++;
	circuit_begin(tracer->join->circuit);
	collect(tracer, 0, 0);
	circuit_end(tracer->join->circuit, row);
}

/* As trace_answer(), for ids that are those of an answer. */
TraceCost
trace_and_measure(Tracer *tracer, const uint32 *ids, Row *row)
{
	uint64 steps_before = tracer->steps;

	tracer->counts_choices = true;
	trace_answer(tracer, ids, row);
	tracer->counts_choices = false;
	return (TraceCost){(double) (tracer->steps - steps_before) + row->norigins,
					   joining_bucket(tracer, 0, 0)->choices};
}

/* What the origins of a traced row gain. */
double
gain_of_trace(const Gains *gains, const Row *row)
{
	const Measure *measure = gains->join->measure;
	double gain = 0;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (gains->terms[i].role != ROLE_TRACED)
			continue;
		term->ops->add(term, row);
		gain += round_gain(gains, term->factor *
									  term->ops->gain(term, measure->nballs));
		term->ops->truncate(term, measure->nballs);
	}
	return gain;
}
