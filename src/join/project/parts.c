/*
 * parts.c
 *		The distinct tuples that each kept node contributes to answers.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/id_lists.h"
#include "join/project/formula.h"
#include "join/project/merge_origins.h"
#include "join/project/parts.h"
#include "join/project/sorting.h"

/* What an array by row holds for each tuple. */
static uint32 *
by_tuple(const Part *part, const uint32 *by_row, Arena *arena)
{
	uint32 *gathered = arena_array(arena, uint32, part->relation.count);

	for (uint32 i = 0; i < part->relation.count; i++)
		gathered[i] = by_row[part->rows[i]];
	return gathered;
}

/*
 * If "first_like" is not NULL, it gets the row that stands for each live row.
 */
Part
project_table(Relations *relations, int node, uint32 *first_like)
{
	const Table *table = &relations->tables[node];
	Part part = {.relation = {.node = node, .ngroups = table->relation.ngroups},
				 .table = table};

	part.ranks = arena_array0(relations->arena, uint32 *,
							  list_length(relations->plan->cq->order));
	part.rows = distinct_rows_sorted(relations, node, first_like,
									 &part.relation.count, part.ranks);
	part.starts =
		counting_sort(&part.rows, part.relation.count, table->relation.groups,
					  table->relation.ngroups, relations->arena);

	part.relation.groups =
		by_tuple(&part, table->relation.groups, relations->arena);
	foreach_member(key, relations->plan->nodes[node].sort_keys)
	{
		uint32 *by_row = part.ranks[key];

		part.ranks[key] = by_tuple(&part, by_row, relations->arena);
		pfree(by_row);
	}
	return part;
}

/* A tuple's provenance is that of all the rows that have it. */
static Part
project_with_provenance(Relations *relations, Circuit *circuit, int node,
						bool merges)
{
	const Table *table = &relations->tables[node];
	uint32 nrows = table->relation.count;
	uint32 *first_like = arena_array(relations->arena, uint32, nrows);
	Part part = project_table(relations, node, first_like);

	uint32 *repeats =
		arena_array(relations->arena, uint32, nrows - part.relation.count);
	uint32 nrepeats = 0;
	uint32 *gates;

	if (merges)
		merge_origins(relations, node, first_like, nrows);
	gates = circuit_annotate(circuit, node);

	for (uint32 row = 0; row < nrows; row++)
	{
		if (table->alive[row] && first_like[row] != row &&
			gates[row] != NO_ORIGINS)
			repeats[nrepeats++] = row;
	}

	/* This puts the gates of one tuple next to each other in memory. */
	pfree(
		counting_sort(&repeats, nrepeats, first_like, nrows, relations->arena));
	circuit_expect(circuit, nrepeats);
	for (uint32 i = 0; i < nrepeats; i++)
	{
		uint32 *sum = &gates[first_like[repeats[i]]];

		CHECK_FOR_INTERRUPTS();
		*sum = circuit_union(circuit, *sum, gates[repeats[i]]);
	}
	part.gates = by_tuple(&part, gates, relations->arena);
	pfree(repeats);
	pfree(gates);
	pfree(first_like);
	return part;
}

static void
find_columns(Relations *relations, Part *part)
{
	const Bitmapset *owned = relations->plan->nodes[part->relation.node].owned;

	part->columns =
		arena_array(relations->arena, PartColumn, bms_num_members(owned));
	foreach_member(column, owned)
	{
		const Output *output = &relations->plan->cq->outputs[column];
		int variable =
			output->spelling != NONE ? output->spelling : output->variable;

		part->columns[part->ncolumns++] =
			(PartColumn){column, part->table->ids[variable],
						 relations->dictionaries[variable].values};
	}
}

/*
 * Evaluate the select list, and project each kept node's live rows.  Unless
 * "names_every_origin", origins that always go together are merged into one.
 * Returns NULL if the arena is overdrawn on the way.
 */
Projection *
project_relations(Relations *relations, bool names_every_origin)
{
	const JoinPlan *plan = relations->plan;
	Projection *projection = arena_new(relations->arena, Projection);
	Part *parts = arena_array(relations->arena, Part, plan->nkept);
	Circuit *circuit = NULL;
	Bitmapset *merging = NULL;

	compute_outputs(relations);
	if (relations->arena->root->is_overdrawn)
		return NULL;

	if (plan->binding->needs_provenance)
		circuit = circuit_create(relations);
	if (plan->binding->needs_provenance && !names_every_origin)
		merging = nodes_with_own_origins(relations);
	for (int i = plan->nkept; i < plan->nnodes; i++)
	{
		const TreeRelation *relation = &relations->tables[i].relation;

		if (bms_is_member(i, merging))
			merge_origins(relations, i, relation->groups, relation->ngroups);
	}

	for (int i = 0; i < plan->nkept; i++)
	{
		Part *part = &parts[i];
		Part *parent;

		*part = circuit != NULL
					? project_with_provenance(relations, circuit, i,
											  bms_is_member(i, merging))
					: project_table(relations, i, NULL);
		find_columns(relations, part);
		if (i == 0)
			continue;
		parent = &parts[plan->nodes[i].parent];
		parent->relation.children =
			lappend(parent->relation.children, &part->relation);
		part->relation.joins =
			by_tuple(parent, part->table->relation.joins, relations->arena);
	}
	*projection = (Projection){relations, parts, circuit, NULL};
	return relations->arena->root->is_overdrawn ? NULL : projection;
}
