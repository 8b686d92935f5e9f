/*
 * parts.c
 *		The distinct tuples that each kept node contributes to answers.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/id_lists.h"
#include "join/bundle.h"
#include "join/circuit.h"
#include "join/row_order.h"

/* What an array by row holds for each tuple. */
static uint32 *
by_tuple(const Part *part, const uint32 *by_row, Arena *arena)
{
	uint32 *gathered = arena_array(arena, uint32, part->relation.count);

	for (uint32 i = 0; i < part->relation.count; i++)
		gathered[i] = by_row[part->rows[i]];
	return gathered;
}

/* If "first_like" is not NULL, it gets the row that stands for each live row.
 */
Part
project_table(JoinTree *join, int node, uint32 *first_like)
{
	const Table *table = &join->tables[node];
	Part part = {.relation = {.node = node, .ngroups = table->relation.ngroups},
				 .table = table};

	part.rows =
		distinct_rows_in_order(join, node, first_like, &part.relation.count);
	part.starts =
		counting_sort(&part.rows, part.relation.count, table->relation.groups,
					  table->relation.ngroups, join->arena);

	part.relation.groups = by_tuple(&part, table->relation.groups, join->arena);
	return part;
}

/* A tuple's provenance is that of all the rows that have it. */
static Part
project_with_provenance(JoinTree *join, int node, bool bundles)
{
	const Table *table = &join->tables[node];
	uint32 nrows = table->relation.count;
	uint32 *first_like = arena_array(join->arena, uint32, nrows);
	Part part = project_table(join, node, first_like);

	uint32 *repeats =
		arena_array(join->arena, uint32, nrows - part.relation.count);
	uint32 nrepeats = 0;
	uint32 *gates;

	if (bundles)
		bundle_origins(join, node, first_like, nrows);
	gates = circuit_annotate(join->circuit, node);

	for (uint32 row = 0; row < nrows; row++)
	{
		if (table->alive[row] && first_like[row] != row &&
			gates[row] != NO_ORIGINS)
			repeats[nrepeats++] = row;
	}

	/* This puts the gates of one tuple next to each other in memory. */
	pfree(counting_sort(&repeats, nrepeats, first_like, nrows, join->arena));
	circuit_expect(join->circuit, nrepeats);
	for (uint32 i = 0; i < nrepeats; i++)
	{
		uint32 *sum = &gates[first_like[repeats[i]]];

		CHECK_FOR_INTERRUPTS();
		*sum = circuit_union(join->circuit, *sum, gates[repeats[i]]);
	}
	part.gates = by_tuple(&part, gates, join->arena);
	pfree(repeats);
	pfree(gates);
	pfree(first_like);
	return part;
}

static void
find_columns(JoinTree *join, Part *part)
{
	const Bitmapset *owned = join->plan->nodes[part->relation.node].owned;

	part->columns =
		arena_array(join->arena, PartColumn, bms_num_members(owned));
	foreach_member(column, owned)
	{
		const Output *output = &join->plan->shape->outputs[column];
		int variable =
			output->spelling != NONE ? output->spelling : output->variable;

		part->columns[part->ncolumns++] =
			(PartColumn){column, part->table->ids[variable],
						 join->dictionaries[variable].values};
	}
}

void
make_parts(JoinTree *join)
{
	const JoinPlan *plan = join->plan;
	Bitmapset *bundled = NULL;

	if (plan->binding->needs_provenance)
		join->circuit = circuit_create(join);
	if (plan->binding->needs_provenance && !plan->names_every_origin)
		bundled = nodes_fit_for_bundles(join);
	for (int i = plan->nkept; i < plan->nnodes; i++)
	{
		const TreeRelation *relation = &join->tables[i].relation;

		if (bms_is_member(i, bundled))
			bundle_origins(join, i, relation->groups, relation->ngroups);
	}

	join->parts = arena_array(join->arena, Part, plan->nkept);
	for (int i = 0; i < plan->nkept; i++)
	{
		Part *part = &join->parts[i];
		Part *parent;

		*part =
			join->circuit != NULL
				? project_with_provenance(join, i, bms_is_member(i, bundled))
				: project_table(join, i, NULL);
		find_columns(join, part);
		if (i == 0)
			continue;
		parent = &join->parts[plan->nodes[i].parent];
		parent->relation.children =
			lappend(parent->relation.children, &part->relation);
		part->relation.joins =
			by_tuple(parent, part->table->relation.joins, join->arena);
	}
}
