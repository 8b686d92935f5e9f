/*
 * table_rows.c
 *		A query's rows, left in the table that they came from.
 *
 * Where a plan only filters one heap and returns some of its columns, a row is
 * as good as its address, which takes six bytes.  The executor has checked
 * rights, row security and visibility, and we fetch just the rows and columns
 * that it returned.  They stay where they are for as long as the call holds its
 * snapshot and the query's lock.
 *
 * The pages are read directly, since table_tuple_fetch_row_version() would pin
 * a page for each row, and push a large table through all of shared_buffers.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "executor/tuptable.h"
#include "nodes/execnodes.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "core/compat.h"
#include "query/table_rows.h"

struct TableRows
{
	Arena *arena;
	const ScanState *scan; /* only while the query runs */
	Relation table;
	BufferAccessStrategy ring; /* or NULL */

	/* Column i of the query is attribute attributes[i] + 1 of the table. */
	int ncolumns;
	int *attributes;
	int nattributes; /* how many must be deformed */

	ItemPointerData *addresses;
	uint32 count;
	uint32 capacity;

	/* The row that was fetched last, whose page stays pinned. */
	Buffer buffer;
	BlockNumber block;
	HeapTupleData tuple;
	TupleTableSlot *slot;
};

static bool
returns_stored_columns(const Plan *plan)
{
	ListCell *cell;

	foreach(cell, plan->targetlist)
	{
		const TargetEntry *entry = lfirst(cell);

		if (entry->resjunk || !IsA(entry->expr, Var) ||
			((const Var *) entry->expr)->varattno <= 0)
			return false;
	}
	return true;
}

/*
 * For an execution that has been started; NULL if its rows must be copied.  Any
 * scan but a sequential one could send us to a page many times.
 */
TableRows *
table_rows_open(const QueryDesc *execution, Arena *arena)
{
	const ScanState *scan = (const ScanState *) execution->planstate;
	MemoryContext caller;
	TableRows *rows;
	ListCell *cell;

	if (!IsA(scan, SeqScanState) || !returns_stored_columns(scan->ps.plan) ||
		scan->ss_currentRelation->rd_tableam != GetHeapamTableAmRoutine() ||
		compat_snapshots_can_expire())
		return NULL;

	caller = MemoryContextSwitchTo(arena->context);
	rows = arena_new(arena, TableRows);
	rows->arena = arena;
	rows->scan = scan;
	rows->table =
		table_open(RelationGetRelid(scan->ss_currentRelation), NoLock);
	rows->slot = table_slot_create(rows->table, NULL);
	rows->block = InvalidBlockNumber;

	/* The rule of a sequential scan. */
	if (RelationGetNumberOfBlocks(rows->table) > (BlockNumber) NBuffers / 4)
		rows->ring = GetAccessStrategy(BAS_BULKREAD);

	rows->attributes =
		arena_array(arena, int, list_length(scan->ps.plan->targetlist));
	foreach(cell, scan->ps.plan->targetlist)
	{
		const Var *var = (const Var *) lfirst_node(TargetEntry, cell)->expr;

		rows->attributes[rows->ncolumns++] = var->varattno - 1;
		rows->nattributes = Max(rows->nattributes, var->varattno);
	}
	MemoryContextSwitchTo(caller);
	return rows;
}

/* Note the row that the execution is just returning. */
void
table_rows_append(TableRows *rows)
{
	arena_reserve(rows->arena, rows->addresses, rows->capacity,
				  (uint64) rows->count + 1);
	rows->addresses[rows->count++] = rows->scan->ss_ScanTupleSlot->tts_tid;
}

static void
release_page(TableRows *rows)
{
	ExecClearTuple(rows->slot);
	if (rows->block != InvalidBlockNumber)
		ReleaseBuffer(rows->buffer);
	rows->block = InvalidBlockNumber;
}

static void
pin_page(TableRows *rows, BlockNumber block)
{
	release_page(rows);
	rows->buffer = ReadBufferExtended(rows->table, MAIN_FORKNUM, block,
									  RBM_NORMAL, rows->ring);
	rows->block = block;

	/* Wait for any pruning that is under way.  Our pin keeps out the next. */
	LockBuffer(rows->buffer, BUFFER_LOCK_SHARE);
	LockBuffer(rows->buffer, BUFFER_LOCK_UNLOCK);
}

/* The values are valid until the next fetch. */
void
table_rows_fetch(TableRows *rows, uint32 number, Row *row)
{
	ItemPointer address = &rows->addresses[number];
	TupleTableSlot *slot = rows->slot;
	Page page;
	ItemId item;

	Assert(number < rows->count);
	if (ItemPointerGetBlockNumber(address) != rows->block)
		pin_page(rows, ItemPointerGetBlockNumber(address));
	page = BufferGetPage(rows->buffer);
	item = PageGetItemId(page, ItemPointerGetOffsetNumber(address));
	if (!ItemIdIsNormal(item))
		elog(ERROR, "a row of \"%s\" was removed while it was visible",
			 RelationGetRelationName(rows->table));

	rows->tuple =
		(HeapTupleData){.t_len = ItemIdGetLength(item),
						.t_self = *address,
						.t_tableOid = RelationGetRelid(rows->table),
						.t_data = (HeapTupleHeader) PageGetItem(page, item)};
	ExecStoreBufferHeapTuple(&rows->tuple, slot, rows->buffer);
	slot_getsomeattrs(slot, rows->nattributes);
	for (int i = 0; i < rows->ncolumns; i++)
	{
		row->values[i] = slot->tts_values[rows->attributes[i]];
		row->nulls[i] = slot->tts_isnull[rows->attributes[i]];
	}
}

/* After an error the resource owner does this. */
void
table_rows_close(TableRows *rows)
{
	release_page(rows);
	ExecDropSingleTupleTableSlot(rows->slot);
	table_close(rows->table, NoLock);
}
