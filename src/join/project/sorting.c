/*
 * sorting.c
 *		The distinct rows of a table, in the order that the query asks for.
 *
 * The values of each sort key are sorted once, by the key's own operator, and
 * from then on go by their "rank".  Values that sort alike have the same one.
 *
 * An answer sorts where its first derivation does.  So a key that is not
 * selected need not tell tuples apart: of the rows that are one tuple, the one
 * that sorts first stands for them all.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/id_lists.h"
#include "join/project/row_order.h"
#include "join/project/sorting.h"

typedef struct KeyValue
{
	Datum value;
	uint32 id; /* the dictionary's count for NULL */
	bool isnull;
} KeyValue;

static inline int
compare_values(const KeyValue *a, const KeyValue *b, SortSupport support)
{
	return ApplySortComparator(a->value, a->isnull, b->value, b->isnull,
							   support);
}

#define ST_SORT sort_values
#define ST_ELEMENT_TYPE KeyValue
#define ST_COMPARE(a, b, support) compare_values(a, b, support)
#define ST_COMPARE_ARG_TYPE SortSupportData
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* What it allocates is in the current memory context. */
void
sort_key_prepare(const SortKey *key, SortSupport support)
{
	*support = (SortSupportData){.ssup_cxt = CurrentMemoryContext,
								 .ssup_collation = key->collation,
								 .ssup_nulls_first = key->nulls_first};
	PrepareSortSupportFromOrderingOp(key->ordering, support);
}

/* By live row, its rank under the key.  All are below "*nranks". */
static uint32 *
rank_rows(const Relations *relations, const Table *table, const SortKey *key,
		  uint32 *nranks)
{
	const Dictionary *dictionary =
		&relations->dictionaries[key->value.variable];
	const uint32 *ids = table->ids[key->value.variable];
	uint32 null = dictionary->count;
	uint32 *by_row =
		arena_array0(relations->arena, uint32, table->relation.count);
	Arena *arena = arena_create_child(relations->arena);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	uint32 *by_id = arena_array0(arena, uint32, (Size) null + 1);
	KeyValue *values = arena_array(arena, KeyValue, (Size) null + 1);
	uint32 nvalues = 0;
	SortSupportData support;

	/* The plain query would not compare the values of other rows. */
	for (uint32 row = 0; row < table->relation.count; row++)
	{
		if (table->alive[row])
			by_id[Min(ids[row], null)] = true;
	}
	for (uint32 id = 0; id <= null; id++)
	{
		if (by_id[id])
			values[nvalues++] = (KeyValue){
				id < null ? dictionary->values[id] : 0, id, id == null};
	}

	sort_key_prepare(key, &support);
	sort_values(values, nvalues, &support);
	*nranks = 1;
	for (uint32 i = 0; i < nvalues; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i > 0 && compare_values(&values[i - 1], &values[i], &support) != 0)
			++*nranks;
		by_id[values[i].id] = *nranks - 1;
	}
	for (uint32 row = 0; row < table->relation.count; row++)
	{
		if (table->alive[row])
			by_row[row] = by_id[Min(ids[row], null)];
	}
	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
	return by_row;
}

static bool
sorts_before(const Bitmapset *keys, uint32 *const *ranks, uint32 a, uint32 b)
{
	foreach_member(key, keys)
	{
		if (ranks[key][a] != ranks[key][b])
			return ranks[key][a] < ranks[key][b];
	}
	return false;
}

/* Have each tuple, in "rows" and "first_like", go by its least row. */
static void
choose_least_rows(const Relations *relations, int node, uint32 *const *ranks,
				  uint32 *first_like, uint32 *rows, uint32 count)
{
	const Table *table = &relations->tables[node];
	const Bitmapset *keys = relations->plan->nodes[node].sort_keys;
	uint32 *least =
		arena_array(relations->arena, uint32, table->relation.count);

	for (uint32 row = 0; row < table->relation.count; row++)
	{
		uint32 first = first_like[row];

		CHECK_FOR_INTERRUPTS();
		if (table->alive[row] &&
			(first == row || sorts_before(keys, ranks, row, least[first])))
			least[first] = row;
	}
	for (uint32 row = 0; row < table->relation.count; row++)
	{
		if (table->alive[row])
			first_like[row] = least[first_like[row]];
	}
	for (uint32 i = 0; i < count; i++)
		rows[i] = least[rows[i]];
	pfree(least);
}

/*
 * As distinct_rows_in_order(), but in the order of the node's sort keys first.
 * For each of those, ranks[key] gets an array by row.
 */
uint32 *
distinct_rows_sorted(Relations *relations, int node, uint32 *first_like,
					 uint32 *count, uint32 **ranks)
{
	const JoinNode *planned = &relations->plan->nodes[node];
	const Table *table = &relations->tables[node];
	List *order = relations->plan->cq->order;
	uint32 *nranks = palloc(list_length(order) * sizeof(uint32));
	uint32 *likes = first_like;
	bool rows_can_differ = false;
	uint32 *rows;

	foreach_member(number, planned->sort_keys)
	{
		const SortKey *key = list_nth(order, number);

		ranks[number] = rank_rows(relations, table, key, &nranks[number]);
		rows_can_differ |=
			!bms_is_member(key->value.variable, planned->variables);
	}

	if (rows_can_differ && likes == NULL)
		likes = arena_array(relations->arena, uint32, table->relation.count);
	rows = distinct_rows_in_order(relations, node, likes, count);
	if (rows_can_differ)
		choose_least_rows(relations, node, ranks, likes, rows, *count);
	if (likes != first_like)
		pfree(likes);

	/* Each sort is stable, so the last key goes first. */
	for (int key = -1; (key = bms_prev_member(planned->sort_keys, key)) >= 0;)
		pfree(counting_sort(&rows, *count, ranks[key], nranks[key],
							relations->arena));
	return rows;
}
