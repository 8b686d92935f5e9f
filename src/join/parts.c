/*
 * parts.c
 *		The distinct tuples that each kept node contributes to answers.
 *
 * Ties go to the first tuple.  Rows reach us in an order that parallel workers
 * and synchronized scans can change, and ids follow that order, so tuples are
 * sorted by a hash of their values instead.
 */
#include "postgres.h"

#include "core/key_table.h"
#include "join/circuit.h"
#include "join/counting_sort.h"
#include "join/row_keys.h"

typedef struct HashedRow
{
	uint64 hash;
	uint32 row;
} HashedRow;

#define ST_SORT sort_by_hash
#define ST_ELEMENT_TYPE HashedRow
#define ST_COMPARE(a, b) (((a)->hash > (b)->hash) - ((a)->hash < (b)->hash))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Sets "first_like" for each live row, and returns the rows that are first. */
static uint32 *
distinct_rows(const Table *table, const Bitmapset *variables,
			  uint32 *first_like, uint32 *count, Arena *arena)
{
	RowKeys keys = row_keys(table, variables);
	uint32 *rows = NULL;
	uint32 capacity = 0;
	KeyTable distinct;

	key_table_init(&distinct, keys.width, arena);
	arena_reserve(arena, rows, capacity, 1);
	*count = 0;
	for (uint32 row = 0; row < table->relation.count; row++)
	{
		uint32 tuple;

		if (!table->alive[row])
			continue;
		CHECK_FOR_INTERRUPTS();
		tuple = key_table_intern(&distinct, row_key(&keys, row));
		if (tuple == *count)
		{
			arena_reserve(arena, rows, capacity, (uint64) tuple + 1);
			rows[(*count)++] = row;
		}
		if (first_like != NULL)
			first_like[row] = rows[tuple];
	}
	key_table_free(&distinct);
	return rows;
}

static void
mix_in_variable(JoinTree *join, const Part *part, int variable,
				HashedRow *hashed)
{
	Dictionary *dictionary = &join->dictionaries[variable];
	uint32 *hashes = arena_array0(join->arena, uint32, dictionary->count);
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (uint32 i = 0; i < part->relation.count; i++)
	{
		uint32 id = part_id(part, i, variable);
		uint64 hash = hashed[i].hash;

		if (id != NO_ID && hashes[id] == 0)
		{
			CHECK_FOR_INTERRUPTS();
			hashes[id] = dictionary_hash_entry(dictionary, id);
			MemoryContextReset(scratch);
		}
		hashed[i].hash =
			((hash ^ hash >> 32) + (id != NO_ID ? hashes[id] : 1)) *
			UINT64CONST(0x9E3779B97F4A7C15);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	pfree(hashes);
}

static void
order_within_groups(JoinTree *join, Part *part, const JoinNode *node)
{
	uint32 count = part->relation.count;
	HashedRow *hashed = arena_array(join->arena, HashedRow, count);

	for (uint32 i = 0; i < count; i++)
		hashed[i] = (HashedRow){0, part->rows[i]};
	foreach_member(variable, node->variables)
		mix_in_variable(join, part, variable, hashed);
	for (uint32 group = 0; group < part->relation.ngroups; group++)
		sort_by_hash(hashed + part->starts[group],
					 part->starts[group + 1] - part->starts[group]);
	for (uint32 i = 0; i < count; i++)
		part->rows[i] = hashed[i].row;
	pfree(hashed);
}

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
project_table(JoinTree *join, int number, uint32 *first_like)
{
	const JoinNode *node = &join->plan->nodes[number];
	const Table *table = &join->tables[number];
	Part part = {
		.relation = {.node = number, .ngroups = table->relation.ngroups},
		.table = table};

	part.rows = distinct_rows(table, node->variables, first_like,
							  &part.relation.count, join->arena);
	part.starts =
		counting_sort(&part.rows, part.relation.count, table->relation.groups,
					  table->relation.ngroups, join->arena);
	order_within_groups(join, &part, node);
	part.relation.groups = by_tuple(&part, table->relation.groups, join->arena);
	return part;
}

/* A tuple's provenance is that of all the rows that have it. */
static Part
project_with_provenance(JoinTree *join, int node)
{
	const Table *table = &join->tables[node];
	uint32 *first_like =
		arena_array(join->arena, uint32, table->relation.count);
	Part part = project_table(join, node, first_like);
	uint32 *gates = circuit_annotate(join->circuit, node);

	for (uint32 row = 0; row < table->relation.count; row++)
	{
		CHECK_FOR_INTERRUPTS();
		if (table->alive[row])
			gates[first_like[row]] = circuit_union(
				join->circuit, gates[first_like[row]], gates[row]);
	}
	part.gates = by_tuple(&part, gates, join->arena);
	pfree(gates);
	pfree(first_like);
	return part;
}

void
make_parts(JoinTree *join)
{
	const JoinPlan *plan = join->plan;

	if (plan->binding->needs_provenance)
		join->circuit = circuit_create(join);

	join->parts = arena_array(join->arena, Part, plan->nkept);
	for (int i = 0; i < plan->nkept; i++)
	{
		Part *part = &join->parts[i];
		Part *parent;

		*part = join->circuit != NULL ? project_with_provenance(join, i)
									  : project_table(join, i, NULL);
		if (i == 0)
			continue;
		parent = &join->parts[plan->nodes[i].parent];
		parent->relation.children =
			lappend(parent->relation.children, &part->relation);
		part->relation.joins =
			by_tuple(parent, part->table->relation.joins, join->arena);
	}
}

/* Set the columns of an answer that this node supplies. */
void
part_fill_row(const JoinTree *join, int node, uint32 tuple, Row *row)
{
	foreach_member(column, join->plan->nodes[node].owned)
	{
		const Output *output = &join->plan->shape->outputs[column];
		int variable =
			output->spelling != NONE ? output->spelling : output->variable;

		row->values[column] = join_value(
			join, variable, part_id(&join->parts[node], tuple, variable),
			&row->nulls[column]);
	}
}
