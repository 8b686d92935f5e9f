/*
 * merge_origins.c
 *		Treating table rows that derive the same answers as one origin.
 *
 * In SELECT product FROM sales JOIN ..., all the sales of one product are
 * covered together or not at all, so they can be one thing that weighs as much
 * as they do.  This holds for the rows of one tuple of a kept node, and for
 * those of one group of any other, unless a second atom reads them too.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "join/project/merge_origins.h"

/* Those that are plain tables, and share no table or partition with another. */
Bitmapset *
nodes_with_own_origins(const Relations *relations)
{
	const JoinPlan *plan = relations->plan;
	Bitmapset *fit = NULL;
	List *first_readers = NIL;
	KeyTable tables;

	key_table_init(&tables, 1, relations->arena);
	for (int node = 0; node < plan->nnodes; node++)
	{
		const Table *table = &relations->tables[node];
		Oid last = InvalidOid;

		if (table->origin_starts == NULL)
			continue;
		if (IsA(plan->cq->atoms[plan->nodes[node].atom].from, RangeTblRef) &&
			cq_entry(plan->cq, plan->nodes[node].atom)->rtekind == RTE_RELATION)
			fit = bms_add_member(fit, node);

		for (uint32 i = table->origin_starts[0];
			 i < table->origin_starts[table->relation.count]; i++)
		{
			int number;

			if (relations->origins.items[i].table == last)
				continue;
			CHECK_FOR_INTERRUPTS();
			last = relations->origins.items[i].table;
			number = (int) key_table_intern(&tables, &last);
			if (number == list_length(first_readers))
				first_readers = lappend_int(first_readers, node);
			else if (list_nth_int(first_readers, number) != node)
				fit = bms_del_member(bms_del_member(fit, node),
									 list_nth_int(first_readers, number));
		}
	}
	key_table_free(&tables);
	return fit;
}

/* "classes" numbers the tuple or group of each live row. */
void
merge_origins(Relations *relations, int node, const uint32 *classes,
			  uint32 nclasses)
{
	const Table *table = &relations->tables[node];
	Origin *origins = relations->origins.items + table->origin_starts[0];
	uint32 *leaders = arena_array(relations->arena, uint32, nclasses);

	memset(leaders, 0xFF, nclasses * sizeof(uint32));
	for (uint32 row = 0; row < table->relation.count - table->npadding; row++)
	{
		uint32 *leader;

		if (!table->alive[row])
			continue;
		CHECK_FOR_INTERRUPTS();

		/* Partitions can differ in weight. */
		leader = &leaders[classes[row]];
		if (*leader == NO_ID || origins[*leader].table != origins[row].table)
			*leader = row;
		else
		{
			origins[*leader].companions++;
			origins[row].table = InvalidOid;
		}
	}
	pfree(leaders);
}
