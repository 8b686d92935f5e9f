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

#include "join/project/circuit.h"
#include "join/project/merge_origins.h"

typedef struct Gate
{
	uint32 inputs[2];
	uint32 collection; /* the last that met it */
} Gate;

/* Gate i is origin i, up to their number; the rest are unions. */
struct Circuit
{
	Semiring semiring;
	Relations *relations;
	uint32 norigins;
	Gate *unions;
	uint32 nunions;
	uint32 unions_capacity;

	/* Of the pass under way. */
	int root;
	uint32 *annotations;

	/* Of the set being spelled out. */
	Origins collected;
	uint32 *met; /* indexes into unions */
	uint32 nmet;
	uint32 met_capacity;

	uint32 collection;
};

/* Make room for this many more unions. */
void
circuit_expect(Circuit *circuit, uint64 nunions)
{
	nunions += circuit->nunions;
	if (circuit->norigins + nunions >= NO_ORIGINS)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("cannot hold the provenance of %u rows", circuit->norigins),
			errhint("Select fewer rows."));
	arena_reserve(circuit->relations->arena, circuit->unions,
				  circuit->unions_capacity, nunions);
}

uint32
circuit_union(Circuit *circuit, uint32 a, uint32 b)
{
	/* The two gates that are no sets of origins have the highest numbers. */
	if (a >= NO_ORIGINS || b >= NO_ORIGINS || a == b)
		return Min(a, b);

	circuit_expect(circuit, 1);
	circuit->unions[circuit->nunions] = (Gate){{a, b}, 0};
	return circuit->norigins + circuit->nunions++;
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
	const Table *table = &circuit->relations->tables[node];
	uint32 gate = NO_ORIGINS;

	if (!table->alive[row])
		return semiring->zero;
	if (table->origin_starts == NULL)
		return (Annotation){.gate = gate};
	for (uint32 i = table->origin_starts[row];
		 i < table->origin_starts[row + 1]; i++)
	{
		if (!origin_is_merged(&circuit->relations->origins.items[i]))
			gate = circuit_union(circuit, gate, i);
	}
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
		arena_array(circuit->relations->arena, uint32, relation->count);
	for (uint32 i = 0; i < relation->count; i++)
		circuit->annotations[i] = rows[i].gate;
}

/* The join's atoms must have been loaded. */
Circuit *
circuit_create(Relations *relations)
{
	Circuit *circuit = arena_new(relations->arena, Circuit);

	circuit->semiring = (Semiring){
		{.gate = NO_DERIVATION}, either, both, own_origins, keep_root};
	circuit->relations = relations;
	circuit->norigins = relations->origins.count;
	return circuit;
}

/*
 * For each row of a kept node, its own origins and those that it joins in the
 * nodes below that are not kept.
 */
uint32 *
circuit_annotate(Circuit *circuit, int node)
{
	const Relations *relations = circuit->relations;
	TreeRelation top = relations->tables[node].relation;
	ListCell *cell;

	top.children = NIL;
	top.ngroups = 0;
	foreach(cell, relations->tables[node].relation.children)
	{
		if (((TreeRelation *) lfirst(cell))->node >= relations->plan->nkept)
			top.children = lappend(top.children, lfirst(cell));
	}
	circuit->root = node;

	semiring_pass(&circuit->semiring, &top, relations->arena);
	return circuit->annotations;
}

/* Start to spell out a union of gates. */
void
circuit_begin(Circuit *circuit)
{
	circuit->collected.count = 0;
	if (++circuit->collection > 0)
		return;
	for (uint32 i = 0; i < circuit->nunions; i++)
		circuit->unions[i].collection = 0;
	circuit->collection = 1;
}

static inline void
meet(Circuit *circuit, uint32 gate)
{
	Arena *arena = circuit->relations->arena;

	if (gate < circuit->norigins)
		origins_append(&circuit->collected,
					   circuit->relations->origins.items[gate], arena);
	else if (gate < NO_ORIGINS)
	{
		arena_reserve(arena, circuit->met, circuit->met_capacity,
					  (uint64) circuit->nmet + 1);
		circuit->met[circuit->nmet++] = gate - circuit->norigins;
	}
}

/* Sums are chains of gates too long to recurse along, so go breadth first. */
void
circuit_collect(Circuit *circuit, uint32 gate)
{
	circuit->nmet = 0;
	meet(circuit, gate);
	for (uint32 i = 0; i < circuit->nmet; i++)
	{
		Gate *next = &circuit->unions[circuit->met[i]];

		CHECK_FOR_INTERRUPTS();
		if (next->collection == circuit->collection)
			continue;
		next->collection = circuit->collection;
		meet(circuit, next->inputs[0]);
		meet(circuit, next->inputs[1]);
	}
}

/* Give a row the collected origins, some perhaps twice, until the next time. */
void
circuit_end(Circuit *circuit, Row *row)
{
	row->origins = circuit->collected.items;
	row->norigins = circuit->collected.count;
}
