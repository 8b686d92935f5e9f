/*
 * row_order.c
 *		The distinct rows of a table, in an order that depends only on values.
 *
 * Ties go to the first tuple.  Rows reach us in an order that parallel workers
 * and synchronized scans can change, and ids follow that order, so we sort by a
 * hash of the values instead.
 *
 * One hash table both finds the duplicates and sorts.  A row's home slot is the
 * top bits of its hash, and each run of full slots is kept in order, so reading
 * the table from left to right gives the rows by hash.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/prefetch.h"
#include "join/project/row_order.h"

#define BATCH_ROWS 64

#define MIN_SLOT_BITS 4
#define MAX_FIRST_SLOT_BITS 17
#define MAX_SLOT_BITS 31

/* Runs do not wrap around, so the last one can need slots past the end. */
#define TAIL_SLOTS 64

typedef struct Slot
{
	uint32 hash;
	uint32 row; /* NO_ID in an empty slot */
} Slot;

typedef struct HashedColumn
{
	const uint32 *ids;
	const uint32 *hashes; /* by id */
} HashedColumn;

typedef struct OrderedTable
{
	Arena *arena;
	int ncolumns;
	HashedColumn *columns;
	Slot *slots; /* the last is always empty */
	Size size;
	int bits;
	uint32 count;
} OrderedTable;

static const uint32 *
hashes_of(Relations *relations, int variable)
{
	Dictionary *dictionary = &relations->dictionaries[variable];
	MemoryContext scratch;
	MemoryContext caller;

	if (relations->hashes[variable] != NULL)
		return relations->hashes[variable];

	relations->hashes[variable] =
		arena_array(relations->arena, uint32, dictionary->count);
	scratch = scratch_context_create(CurrentMemoryContext);
	caller = MemoryContextSwitchTo(scratch);
	for (uint32 id = 0; id < dictionary->count; id++)
	{
		CHECK_FOR_INTERRUPTS();
		relations->hashes[variable][id] = dictionary_hash_entry(dictionary, id);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return relations->hashes[variable];
}

static inline uint32
hash_of_value(const HashedColumn *column, uint32 row)
{
	return column->ids[row] != NO_ID ? column->hashes[column->ids[row]] : 1;
}

static inline uint32
hash_of_row(const OrderedTable *table, uint32 row)
{
	uint64 hash = 0;

	for (int i = 0; i < table->ncolumns; i++)
		hash = ((hash ^ hash >> 32) + hash_of_value(&table->columns[i], row)) *
			   UINT64CONST(0x9E3779B97F4A7C15);
	return (uint32) (hash >> 32);
}

/* For rows with the same hash. */
static inline int
compare_rows(const OrderedTable *table, uint32 a, uint32 b)
{
	for (int i = 0; i < table->ncolumns; i++)
	{
		const HashedColumn *column = &table->columns[i];

		if (column->ids[a] == column->ids[b])
			continue;
		if (hash_of_value(column, a) != hash_of_value(column, b))
			return hash_of_value(column, a) < hash_of_value(column, b) ? -1 : 1;
		return column->ids[a] < column->ids[b] ? -1 : 1;
	}
	return 0;
}

static void
resize(OrderedTable *table, int bits, Size tail)
{
	Slot *old = table->slots;
	Size old_size = table->size;
	Size at = 0;

	table->bits = bits;
	table->size = ((Size) 1 << bits) + tail;
	table->slots = arena_array(table->arena, Slot, table->size);
	memset(table->slots, 0xFF, table->size * sizeof(Slot));
	for (Size i = 0; i < old_size; i++)
	{
		if (old[i].row == NO_ID)
			continue;
		CHECK_FOR_INTERRUPTS();
		at = Max(at, old[i].hash >> (32 - bits));
		table->slots[at++] = old[i];
	}
	if (old != NULL)
		pfree(old);
}

/* Returns the first row that was like this one. */
static inline uint32
insert(OrderedTable *table, uint32 row, uint32 hash)
{
	Slot entry = {hash, row};
	Slot *slot = &table->slots[entry.hash >> (32 - table->bits)];
	Size tail = table->size - ((Size) 1 << table->bits);

	for (; slot->row != NO_ID && slot->hash <= entry.hash; slot++)
	{
		int order =
			slot->hash < entry.hash ? -1 : compare_rows(table, slot->row, row);

		if (order == 0)
			return slot->row;
		if (order > 0)
			break;
	}
	for (; entry.row != NO_ID; slot++)
	{
		Slot displaced = *slot;

		*slot = entry;
		entry = displaced;
	}

	table->count++;
	if (slot == table->slots + table->size)
		resize(table, table->bits, 2 * tail);
	else if (table->count > ((Size) 2 << table->bits) / 3 &&
			 table->bits < MAX_SLOT_BITS)
		resize(table, table->bits + 1, tail);
	return row;
}

/* All rows are hashed first, so that their slots are fetched together. */
static void
insert_batch(OrderedTable *table, const Table *source, uint32 begin,
			 uint32 *first_like)
{
	uint32 count = Min(source->relation.count - begin, BATCH_ROWS);
	uint32 hashes[BATCH_ROWS];

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
	{
		hashes[i] =
			source->alive[begin + i] ? hash_of_row(table, begin + i) : 0;
		prefetch(&table->slots[hashes[i] >> (32 - table->bits)]);
	}
	for (uint32 i = 0; i < count; i++)
	{
		uint32 first = source->alive[begin + i]
						   ? insert(table, begin + i, hashes[i])
						   : NO_ID;

		if (first_like != NULL)
			first_like[begin + i] = first;
	}
}

/*
 * The first of each set of live rows that agree on the node's variables.  If
 * "first_like" is not NULL, it gets that row for each live one.
 */
uint32 *
distinct_rows_in_order(Relations *relations, int node, uint32 *first_like,
					   uint32 *count)
{
	const Bitmapset *variables = relations->plan->nodes[node].variables;
	const Table *source = &relations->tables[node];
	int bits = pg_ceil_log2_64(source->relation.count * UINT64CONST(3) / 2 + 2);
	OrderedTable table = {
		.arena = relations->arena,
		.columns = palloc(bms_num_members(variables) * sizeof(HashedColumn))};
	uint32 *rows;

	foreach_member(variable, variables)
		table.columns[table.ncolumns++] = (HashedColumn){
			source->ids[variable], hashes_of(relations, variable)};
	resize(&table, Max(Min(bits, MAX_FIRST_SLOT_BITS), MIN_SLOT_BITS),
		   TAIL_SLOTS);

	for (Size row = 0; row < source->relation.count; row += BATCH_ROWS)
		insert_batch(&table, source, (uint32) row, first_like);

	rows = arena_array(relations->arena, uint32, (Size) table.count + 1);
	*count = 0;
	for (Size i = 0; i < table.size; i++)
	{
		rows[*count] = table.slots[i].row;
		*count += table.slots[i].row != NO_ID;
	}
	pfree(table.slots);
	return rows;
}
