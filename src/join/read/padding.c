/*
 * padding.c
 *		Making outer joins inner, by adding rows to their nullable sides.
 *
 * In a LEFT JOIN b ON b.k = a.k, b gets a "padding row" for each a.k that it
 * lacks, NULL included.  That row has the key, and NULL in every column.  Each
 * row of a, the "anchor", now joins either its matches or one padding row, so
 * no later stage needs to know of outer joins.
 *
 *		a(k)	b(k, x)		b, padded
 *		1		1 p			1	 (1, p)
 *		2					2	 (NULL, NULL)
 *		NULL				NULL (NULL, NULL)
 *
 * If the nullable side is a join, a row of it matches only if it joins all the
 * way down.  Its first atom is then padded for the anchor, and each of the
 * others for the one above it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/read/row_keys.h"

static const Atom *
atom_at(const Relations *relations, int node)
{
	return &relations->plan->cq->atoms[relations->plan->nodes[node].atom];
}

static inline bool
is_excluded(const Table *table, uint32 row)
{
	return table->excluded != NULL && table->excluded[row];
}

/* Add the values that the table's rows have for these variables. */
static void
collect_keys(KeyTable *keys, const Table *table, const Bitmapset *variables)
{
	RowKeys own = row_keys(table, variables);

	for (uint32 row = 0; row < table->relation.count; row++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!is_excluded(table, row))
			key_table_intern(keys, row_key(&own, row));
	}
}

/* Exclude the anchor's rows that join none of this node, on the same side. */
static void
exclude_unjoined(Relations *relations, int node)
{
	const Bitmapset *match = atom_at(relations, node)->match;
	Table *anchor = &relations->tables[relations->plan->nodes[node].anchor];
	RowKeys sought = row_keys(anchor, match);
	KeyTable keys;

	key_table_init(&keys, sought.width, relations->arena);
	collect_keys(&keys, &relations->tables[node], match);
	for (uint32 row = 0; row < anchor->relation.count; row++)
	{
		CHECK_FOR_INTERRUPTS();
		anchor->excluded[row] |=
			key_table_find(&keys, row_key(&sought, row)) == NO_ID;
	}
	key_table_free(&keys);
}

/* A copy with room for more, in place of the array. */
static void *
extended(void *array, Size size, Size added, Arena *arena)
{
	void *copy = memcpy(arena_alloc0(arena, size + added), array, size);

	pfree(array);
	return copy;
}

/* Append a padding row for each of the keys from "first" on. */
static void
append_padding(Relations *relations, int node, const KeyTable *keys,
			   uint32 first)
{
	const Atom *atom = atom_at(relations, node);
	Table *table = &relations->tables[node];
	const uint32 *unmatched =
		load_unmatched_row(relations, relations->plan->nodes[node].atom);
	Size count = table->relation.count;
	Size added = keys->count - first;
	int position = 0;

	for (int variable = 0;
		 variable < list_length(relations->plan->cq->variables); variable++)
	{
		bool is_key = bms_is_member(variable, atom->match);
		uint32 **ids = &table->ids[variable];

		if (*ids == NULL)
			continue;
		*ids = extended(*ids, count * sizeof(uint32), added * sizeof(uint32),
						relations->arena);
		for (uint32 i = 0; i < added; i++)
			(*ids)[count + i] = is_key
									? key_table_key(keys, first + i)[position]
									: unmatched[variable];
		position += is_key;
	}

	if (table->origin_starts != NULL)
	{
		table->origin_starts =
			extended(table->origin_starts, (count + 1) * sizeof(uint32),
					 added * sizeof(uint32), relations->arena);
		for (uint32 i = 1; i <= added; i++)
			table->origin_starts[count + i] = table->origin_starts[count];
	}
	table->excluded = extended(table->excluded, count, added, relations->arena);
	table->npadding = added;
	table->relation.count += added;
}

static void
pad_table(Relations *relations, int node)
{
	const Bitmapset *match = atom_at(relations, node)->match;
	uint32 nmatched;
	KeyTable keys;

	key_table_init(&keys, bms_num_members(match), relations->arena);
	collect_keys(&keys, &relations->tables[node], match);
	nmatched = keys.count;
	collect_keys(&keys, &relations->tables[relations->plan->nodes[node].anchor],
				 match);
	if (keys.count > nmatched)
		append_padding(relations, node, &keys, nmatched);
	key_table_free(&keys);
}

/* A row that WHERE rejects was a match all the same, so this comes last. */
static void
apply_tests(Relations *relations, int node)
{
	Table *table = &relations->tables[node];
	ListCell *cell;

	foreach(cell, atom_at(relations, node)->fields)
	{
		const Field *field = lfirst(cell);
		uint32 passed;

		if (field->role != FIELD_TEST)
			continue;
		passed = dictionary_find(&relations->dictionaries[field->variable],
								 BoolGetDatum(true));
		for (uint32 row = 0; row < table->relation.count; row++)
			table->excluded[row] |=
				passed == NO_ID || table->ids[field->variable][row] != passed;
	}
}

/* Leave only the rows that are in the join of their own side, from below. */
static void
reduce_sides(Relations *relations)
{
	const JoinPlan *plan = relations->plan;
	ListCell *cell;

	foreach(cell, plan->nullable)
	{
		Table *table = &relations->tables[lfirst_int(cell)];

		table->excluded =
			arena_array0(relations->arena, bool, table->relation.count);
	}
	for (int i = list_length(plan->nullable) - 1; i >= 0; i--)
	{
		int node = list_nth_int(plan->nullable, i);
		const Atom *atom = atom_at(relations, node);

		if (atom->anchor != NONE &&
			plan->cq->atoms[atom->anchor].side == atom->side)
			exclude_unjoined(relations, node);
	}
}

/* Call this before the bags are filled, and again afterwards. */
void
pad_tables(Relations *relations, bool after_bags)
{
	const JoinPlan *plan = relations->plan;
	ListCell *cell;

	if (!after_bags)
		reduce_sides(relations);
	foreach(cell, plan->nullable)
	{
		if (plan->nodes[lfirst_int(cell)].waits_for_bags != after_bags)
			continue;
		pad_table(relations, lfirst_int(cell));
		apply_tests(relations, lfirst_int(cell));
	}
}
