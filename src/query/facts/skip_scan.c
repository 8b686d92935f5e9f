/*
 * skip_scan.c
 *		The distinct values of a table's column, by skipping through a B-tree.
 *
 * Each descent finds the first visible row whose value is greater than the last
 * one's.  The work follows the number of values, and not that of rows.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relscan.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_am.h"
#include "catalog/pg_index.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "core/compat.h"
#include "query/facts/skip_scan.h"

/* Give up after this many entries for rows that the snapshot does not see. */
#define MAX_INVISIBLE 1000

typedef struct SkipScan
{
	IndexScanDesc scan;
	ScanDirection ascending;
	TupleTableSlot *row;
	int ninvisible;
} SkipScan;

/* Does the index lead with the column, and list all rows that we can see? */
static bool
covers_column(Oid index, AttrNumber column)
{
	HeapTuple tuple = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
	Form_pg_index form;
	bool covers;

	if (!HeapTupleIsValid(tuple))
		return false;
	form = (Form_pg_index) GETSTRUCT(tuple);
	covers = form->indkey.values[0] == column && form->indisvalid &&
			 heap_attisnull(tuple, Anum_pg_index_indpred, NULL) &&
			 (!form->indcheckxmin ||
			  TransactionIdPrecedes(HeapTupleHeaderGetXmin(tuple->t_data),
									TransactionXmin));
	ReleaseSysCache(tuple);
	return covers;
}

static Oid
index_operator(Relation index, StrategyNumber strategy)
{
	return get_opfamily_member(index->rd_opfamily[0], index->rd_opcintype[0],
							   index->rd_opcintype[0], strategy);
}

/* Is it a B-tree that tells apart the values that the type does? */
static bool
can_skip(Relation index, const ValueType *type)
{
	return index->rd_rel->relam == BTREE_AM_OID &&
		   index_operator(index, BTEqualStrategyNumber) ==
			   type->cache->eq_opr &&
		   OidIsValid(index_operator(index, BTGreaterStrategyNumber)) &&
		   collations_agree(index->rd_indcollation[0], type->collation);
}

/* A suitable index, opened and locked, or NULL.  We wait for no lock. */
static Relation
open_index(Relation table, AttrNumber column, const ValueType *type)
{
	ListCell *cell;

	foreach(cell, RelationGetIndexList(table))
	{
		Oid oid = lfirst_oid(cell);

		if (!covers_column(oid, column) ||
			!ConditionalLockRelationOid(oid, AccessShareLock))
			continue;

		/* It may have been dropped until we had the lock. */
		if (covers_column(oid, column))
		{
			Relation index = index_open(oid, NoLock);

			if (can_skip(index, type))
				return index;
			index_close(index, NoLock);
		}
		UnlockRelationOid(oid, AccessShareLock);
	}
	return NULL;
}

/* Fetch the least visible row that satisfies the key. */
static bool
fetch_first(SkipScan *skip, ScanKey key)
{
	index_rescan(skip->scan, key, 1, NULL, 0);
	while (index_getnext_tid(skip->scan, skip->ascending) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		if (index_fetch_heap(skip->scan, skip->row))
			return true;
		if (++skip->ninvisible > MAX_INVISIBLE)
			break;
	}
	return false;
}

static bool
collect_values(SkipScan *skip, AttrNumber column, uint32 limit,
			   Dictionary *values)
{
	Relation index = skip->scan->indexRelation;
	ScanKeyData not_null;
	ScanKeyData greater;

	ScanKeyEntryInitialize(&not_null, SK_ISNULL | SK_SEARCHNOTNULL, 1,
						   InvalidStrategy, InvalidOid, InvalidOid, InvalidOid,
						   (Datum) 0);
	ScanKeyEntryInitialize(
		&greater, 0, 1, BTGreaterStrategyNumber, index->rd_opcintype[0],
		index->rd_indcollation[0],
		get_opcode(index_operator(index, BTGreaterStrategyNumber)), (Datum) 0);

	for (ScanKey key = &not_null; fetch_first(skip, key); key = &greater)
	{
		bool isnull;
		uint32 id =
			dictionary_intern(values, slot_getattr(skip->row, column, &isnull));

		if (values->count > limit)
			return false;
		greater.sk_argument = values->values[id];
	}
	return skip->ninvisible <= MAX_INVISIBLE;
}

/*
 * Add to "values" all but NULL that the active snapshot sees in a column of a
 * locked table.  Returns false if no index serves, or if that makes more than
 * "limit".  The caller must have the right to read all the rows.
 */
bool
skip_scan(Oid table, AttrNumber column, uint32 limit, Dictionary *values)
{
	Relation heap = table_open(table, NoLock);
	Relation index = open_index(heap, column, values->type);
	bool is_complete = false;

	if (index != NULL)
	{
		SkipScan skip = {
			.scan = compat_index_beginscan(heap, index, GetActiveSnapshot(), 1),
			.ascending = index->rd_indoption[0] & INDOPTION_DESC
							 ? BackwardScanDirection
							 : ForwardScanDirection,
			.row = table_slot_create(heap, NULL)};

		is_complete = collect_values(&skip, column, limit, values);
		ExecDropSingleTupleTableSlot(skip.row);
		index_endscan(skip.scan);
		index_close(index, AccessShareLock);
	}
	table_close(heap, NoLock);
	return is_complete;
}
