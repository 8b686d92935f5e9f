/*
 * snapshot.c
 *		The one snapshot on which a call reads its tables.
 *
 * A call reads on the snapshot of the calling statement, so that its rows agree
 * with whatever else that statement reads.  But a plain statement locks its
 * tables first and takes its snapshot afterwards, and ours are locked later.  A
 * table that was rewritten or truncated in between would look empty.  Under
 * READ COMMITTED such a call moves on to the latest snapshot, and so does one
 * that had to wait for a lock.  At higher isolation levels a plain statement
 * keeps the transaction's snapshot, and so do we.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/timeout.h"

#include "query/snapshot.h"

/* When this backend last began to wait for a lock: each wait sets the timer. */
TimestampTz
last_lock_wait(void)
{
	return get_timeout_start_time(DEADLOCK_TIMEOUT);
}

bool
snapshot_can_advance(void)
{
	return !IsolationUsesXactSnapshot() && !IsInParallelMode();
}

/* The table's file as the active snapshot has it; false if it has no table. */
static bool
find_former_file(Oid table, Oid *file)
{
	Relation catalog = table_open(RelationRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;
	bool found;

	ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, ClassOidIndexId, true,
							  GetActiveSnapshot(), 1, &key);
	tuple = systable_getnext(scan);
	found = HeapTupleIsValid(tuple);
	if (found)
		*file = ((Form_pg_class) GETSTRUCT(tuple))->relfilenode;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static bool
snapshot_predates_table(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	TransactionId writer;
	Oid file;
	Oid former_file;

	/* A plan also lists its regclass constants, which may name nothing. */
	if (!HeapTupleIsValid(tuple))
		return false;
	writer = HeapTupleHeaderGetXmin(tuple->t_data);
	file = ((Form_pg_class) GETSTRUCT(tuple))->relfilenode;
	ReleaseSysCache(tuple);
	if (TransactionIdIsCurrentTransactionId(writer) ||
		!XidInMVCCSnapshot(writer, GetActiveSnapshot()))
		return false;

	/* A GRANT also replaces the catalog's row, but leaves the data alone. */
	return !find_former_file(table, &former_file) || former_file != file;
}

/* Has one of these locked tables been rewritten since the active snapshot? */
bool
snapshot_predates_tables(const List *tables)
{
	ListCell *cell;

	foreach(cell, tables)
	{
		if (snapshot_predates_table(lfirst_oid(cell)))
			return true;
	}
	return false;
}

/* See all that others have committed, and no more of our own writes. */
void
snapshot_push_latest(void)
{
	CommandId command = GetActiveSnapshot()->curcid;

	PushCopiedSnapshot(GetTransactionSnapshot());
	GetActiveSnapshot()->curcid = command;
}
