/*
 * reduce.c
 *		Linking the tables of a join tree, and finding the rows that dangle.
 *
 * This is Yannakakis's full reducer.  The pass in the Boolean semiring finds
 * the rows that join all the way down.  Of those, the ones that a live row of
 * the parent joins are in the join.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "join/read/row_keys.h"

typedef struct Reducer
{
	Semiring semiring;
	Relations *relations;
} Reducer;

static void
link_by_hashing(Relations *relations, Table *table, const Table *parent,
				const Bitmapset *link)
{
	TreeRelation *relation = &table->relation;
	RowKeys own = row_keys(table, link);
	RowKeys parents = row_keys(parent, link);
	KeyTable groups;

	key_table_init(&groups, own.width, relations->arena);
	relation->groups = arena_array(relations->arena, uint32, relation->count);
	for (uint32 i = 0; i < relation->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		relation->groups[i] = key_table_intern(&groups, row_key(&own, i));
	}
	relation->joins =
		arena_array(relations->arena, uint32, parent->relation.count);
	for (uint32 i = 0; i < parent->relation.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		relation->joins[i] = key_table_find(&groups, row_key(&parents, i));
	}
	relation->ngroups = groups.count;
	key_table_free(&groups);
}

static void
link_table(Relations *relations, int number)
{
	const JoinNode *node = &relations->plan->nodes[number];
	Table *table = &relations->tables[number];
	TreeRelation *relation = &table->relation;
	Table *parent;
	int variable;

	relation->node = number;
	if (node->parent == NONE)
	{
		relation->ngroups = 1;
		relation->groups =
			arena_array0(relations->arena, uint32, relation->count);
		return;
	}

	parent = &relations->tables[node->parent];
	parent->relation.children = lappend(parent->relation.children, relation);
	if (bms_get_singleton_member(node->link, &variable) &&
		!table_has_nulls(table, variable) && !table_has_nulls(parent, variable))
	{
		/* The ids of one variable number its groups already. */
		relation->ngroups = relations->dictionaries[variable].count;
		relation->groups = table->ids[variable];
		relation->joins = parent->ids[variable];
	}
	else
		link_by_hashing(relations, table, parent, node->link);
}

static Annotation
boolean_or(Semiring *semiring, Annotation a, Annotation b)
{
	return (Annotation){.count = a.count | b.count};
}

static Annotation
boolean_and(Semiring *semiring, Annotation a, Annotation b)
{
	return (Annotation){.count = a.count & b.count};
}

static Annotation
is_admitted(Semiring *semiring, int node, uint32 row)
{
	const bool *excluded =
		((Reducer *) semiring)->relations->tables[node].excluded;

	return (Annotation){.count = excluded == NULL || !excluded[row]};
}

static void
keep_alive(Semiring *semiring, const TreeRelation *relation,
		   const Annotation *rows, const Annotation *groups)
{
	Relations *relations = ((Reducer *) semiring)->relations;
	bool *alive = arena_array(relations->arena, bool, relation->count);

	for (uint32 i = 0; i < relation->count; i++)
		alive[i] = rows[i].count;
	relations->tables[relation->node].alive = alive;
}

static void
drop_orphans(Relations *relations, Table *table, const Table *parent)
{
	const TreeRelation *relation = &table->relation;
	bool *joined = arena_array0(relations->arena, bool, relation->ngroups);

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < parent->relation.count; i++)
	{
		if (parent->alive[i])
			joined[relation->joins[i]] = true;
	}
	for (uint32 i = 0; i < relation->count; i++)
		table->alive[i] &= joined[relation->groups[i]];
	pfree(joined);
}

void
reduce_tables(Relations *relations)
{
	const JoinPlan *plan = relations->plan;
	Reducer reducer = {
		{{.count = false}, boolean_or, boolean_and, is_admitted, keep_alive},
		relations};

	for (int i = 0; i < plan->nnodes; i++)
		link_table(relations, i);
	semiring_pass(&reducer.semiring, &relations->tables[0].relation,
				  relations->arena);
	for (int i = 1; i < plan->nnodes; i++)
		drop_orphans(relations, &relations->tables[i],
					 &relations->tables[plan->nodes[i].parent]);
}
