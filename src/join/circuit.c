/*
 * circuit.c
 *		Provenance as a circuit: sets of table rows that share their subsets.
 *
 * In the semiring of which-provenance both operations are union; they differ
 * only in what they make of zero, which is "no derivation".  Copying the sets
 * would make the pass quadratic, as in the paper.  So a union is a new gate
 * with two inputs, and a set is spelled out only where a ball needs it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/circuit.h"

#define NO_ORIGINS (NO_ID - 1)

typedef struct Gate
{
	uint32 inputs[2];
} Gate;

/* Gate i is origin i, up to their number; the rest are unions. */
struct Circuit
{
	Semiring semiring;
	JoinTree *join;
	uint32 norigins;
	Gate *unions;
	uint32 nunions;
	uint32 unions_capacity;

	/* Of the pass under way. */
	int root;
	uint32 *annotations;

	/* Of the set being spelled out. */
	Origins collected;
	uint32 *pending;
	uint32 pending_capacity;
	uint32 *visits; /* by gate, the last collection that met it */

	uint32 visits_capacity;
	uint32 collection;
};

uint32
circuit_union(Circuit *circuit, uint32 a, uint32 b)
{
	uint64 gate = (uint64) circuit->norigins + circuit->nunions;

	/* The two gates that are no sets of origins have the highest numbers. */
	if (a >= NO_ORIGINS || b >= NO_ORIGINS || a == b)
		return Min(a, b);

	/* This also keeps the numbers of gates within 32 bits. */
	arena_reserve(circuit->join->arena, circuit->visits,
				  circuit->visits_capacity, gate + 1);
	circuit->visits[gate] = 0;
	arena_reserve(circuit->join->arena, circuit->unions,
				  circuit->unions_capacity, (uint64) circuit->nunions + 1);
	circuit->unions[circuit->nunions++] = (Gate){{a, b}};
	return (uint32) gate;
}

static Annotation
either(Semiring *semiring, Annotation a, Annotation b)
{
	return (Annotation){
		.gate = circuit_union((Circuit *) semiring, a.gate, b.gate)};
}

static Annotation
both(Semiring *semiring, Annotation a, Annotation b)
{
	if (a.gate == NO_DERIVATION || b.gate == NO_DERIVATION)
		return semiring->zero;
	return either(semiring, a, b);
}

static Annotation
own_origins(Semiring *semiring, int node, uint32 row)
{
	Circuit *circuit = (Circuit *) semiring;
	const Table *table = &circuit->join->tables[node];
	uint32 gate = NO_ORIGINS;

	if (!table->alive[row])
		return semiring->zero;
	if (table->origin_starts == NULL)
		return (Annotation){.gate = gate};
	for (uint32 i = table->origin_starts[row];
		 i < table->origin_starts[row + 1]; i++)
		gate = circuit_union(circuit, gate, i);
	return (Annotation){.gate = gate};
}

static void
keep_root(Semiring *semiring, const TreeRelation *relation,
		  const Annotation *rows, const Annotation *groups)
{
	Circuit *circuit = (Circuit *) semiring;

	if (relation->node != circuit->root)
		return;
	circuit->annotations =
		arena_array(circuit->join->arena, uint32, relation->count);
	for (uint32 i = 0; i < relation->count; i++)
		circuit->annotations[i] = rows[i].gate;
}

/* The join's atoms must have been loaded. */
Circuit *
circuit_create(JoinTree *join)
{
	Circuit *circuit = arena_new(join->arena, Circuit);

	circuit->semiring = (Semiring){
		{.gate = NO_DERIVATION}, either, both, own_origins, keep_root};
	circuit->join = join;
	circuit->norigins = circuit->visits_capacity = join->origins.count;
	circuit->visits = arena_array0(join->arena, uint32, circuit->norigins);
	return circuit;
}

/*
 * For each row of a kept node, its own origins and those that it joins in the
 * nodes below that are not kept.
 */
uint32 *
circuit_annotate(Circuit *circuit, int node)
{
	const JoinTree *join = circuit->join;
	TreeRelation top = join->tables[node].relation;
	ListCell *cell;

	top.children = NIL;
	top.ngroups = 0;
	foreach(cell, join->tables[node].relation.children)
	{
		if (((TreeRelation *) lfirst(cell))->node >= join->plan->nkept)
			top.children = lappend(top.children, lfirst(cell));
	}
	circuit->root = node;
	semiring_pass(&circuit->semiring, &top, join->arena);
	return circuit->annotations;
}

/* Start to spell out a union of gates. */
void
circuit_begin(Circuit *circuit)
{
	circuit->collected.count = 0;
	if (++circuit->collection > 0)
		return;
	memset(circuit->visits, 0,
		   ((Size) circuit->norigins + circuit->nunions) * sizeof(uint32));
	circuit->collection = 1;
}

void
circuit_collect(Circuit *circuit, uint32 gate)
{
	Arena *arena = circuit->join->arena;
	uint32 npending = 0;

	/* Sums are long chains of first inputs, too long to recurse along. */
	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		if (gate < NO_ORIGINS && circuit->visits[gate] != circuit->collection)
		{
			circuit->visits[gate] = circuit->collection;
			if (gate >= circuit->norigins)
			{
				const Gate *inputs = &circuit->unions[gate - circuit->norigins];

				arena_reserve(arena, circuit->pending,
							  circuit->pending_capacity, (uint64) npending + 1);
				circuit->pending[npending++] = inputs->inputs[0];
				gate = inputs->inputs[1];
				continue;
			}
			origins_append(&circuit->collected,
						   circuit->join->origins.items[gate], arena);
		}
		if (npending == 0)
			return;
		gate = circuit->pending[--npending];
	}
}

/*
 * Give a row the collected origins, until the next collection.  One that a
 * self-join read twice can be there twice.
 */
void
circuit_end(Circuit *circuit, Row *row)
{
	row->origins = circuit->collected.items;
	row->norigins = circuit->collected.count;
}
