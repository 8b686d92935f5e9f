/*
 * constraints.c
 *		The constraints of a table that hold for all rows that a call can see.
 *
 * A constraint must have been validated, which one that is NOT ENFORCED never
 * is.  And that must have happened before the call's snapshot, which otherwise
 * may still see rows that were deleted to make way for it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "commands/trigger.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "core/catalog.h"
#include "core/compat.h"
#include "query/facts/constraints.h"

static bool
is_trusted(HeapTuple tuple)
{
	Form_pg_constraint constraint = (Form_pg_constraint) GETSTRUCT(tuple);
	TransactionId writer = HeapTupleHeaderGetXmin(tuple->t_data);

	return constraint->convalidated && !constraint->condeferrable &&
		   !TransactionIdIsCurrentTransactionId(writer) &&
		   !XidInMVCCSnapshot(writer, GetActiveSnapshot());
}

/* Copies of the rows in pg_constraint. */
static List *
trusted_constraints(Oid table, char type)
{
	Relation catalog = table_open(ConstraintRelationId, AccessShareLock);
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, Anum_pg_constraint_conrelid, BTEqualStrategyNumber,
				F_OIDEQ, ObjectIdGetDatum(table));
	scan = systable_beginscan(catalog, ConstraintRelidTypidNameIndexId, true,
							  NULL, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		if (((Form_pg_constraint) GETSTRUCT(tuple))->contype == type &&
			is_trusted(tuple))
			found = lappend(found, heap_copytuple(tuple));
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static bool
is_compiled(Oid function)
{
	Oid language = catalog_oid(PROCOID, function, Anum_pg_proc_prolang);

	return language == ClanguageId || language == INTERNALlanguageId;
}

/*
 * Folding a call that the caller may not make would raise an error.  And a
 * user's function may have been replaced since the rows were checked.
 */
static bool
is_doubtful(Oid function, void *unused)
{
	return !compat_may_execute(function) ||
		   (function >= FirstNormalObjectId && !is_compiled(function));
}

static bool
calls_doubtful_function(Node *node, void *unused)
{
	return node != NULL &&
		   (check_functions_in_node(node, is_doubtful, NULL) ||
			expression_tree_walker(node, calls_doubtful_function, NULL));
}

static int
count_checks(Oid table)
{
	Relation relation = table_open(table, NoLock);
	int count = relation->rd_rel->relchecks;

	table_close(relation, NoLock);
	return count;
}

/*
 * A descendant may have a formula of its own for a virtual column.  Its rows
 * are checked with that one, but read through the parent with the parent's.
 */
static bool
may_read_virtual_column(Node *check, Oid table)
{
	ListCell *cell;

	foreach(cell, pull_var_clause(check, 0))
	{
		AttrNumber column = lfirst_node(Var, cell)->varattno;
		char generated;

		if (column == InvalidAttrNumber)
			return true;
		generated = get_attgenerated(table, column);
		if (generated != '\0' && generated != ATTRIBUTE_GENERATED_STORED)
			return true;
	}
	return false;
}

/*
 * The CHECK expressions, with varno 1, of the first of these locked tables that
 * hold for the others too, which are its descendants.
 */
List *
trusted_checks(const List *family)
{
	Oid table = linitial_oid(family);
	bool with_descendants = list_length(family) > 1;
	List *checks = NIL;
	ListCell *cell;

	if (count_checks(table) == 0)
		return NIL;

	/* One may have been attached since the snapshot, less some of its rows. */
	for_each_from(cell, family, 1)
	{
		Oid descendant = lfirst_oid(cell);

		if (list_length(trusted_constraints(descendant, CONSTRAINT_CHECK)) <
			count_checks(descendant))
			return NIL;
	}
	foreach(cell, trusted_constraints(table, CONSTRAINT_CHECK))
	{
		HeapTuple tuple = lfirst(cell);
		bool isnull;
		Node *check = stringToNode(TextDatumGetCString(SysCacheGetAttr(
			CONSTROID, tuple, Anum_pg_constraint_conbin, &isnull)));

		if (with_descendants &&
			(((Form_pg_constraint) GETSTRUCT(tuple))->connoinherit ||
			 may_read_virtual_column(check, table)))
			continue;
		if (!contain_mutable_functions(check) &&
			!calls_doubtful_function(check, NULL))
			checks = lappend(checks, check);
	}
	return checks;
}

/*
 * A key is checked against the latest rows.  So a transaction with an older
 * snapshot can delete a referenced row, and still see rows that refer to it.
 */
static bool
may_see_orphans(void)
{
	return IsolationUsesXactSnapshot() &&
		   TransactionIdIsValid(GetTopTransactionIdIfAny());
}

/*
 * The ReferencedColumns that hold every value of a locked table's column.
 *
 * A key of several columns is not checked where one of them is NULL.  A key to
 * a partitioned table has a constraint for each partition, which does not hold
 * alone.  And no key need hold while its triggers have yet to fire, which a
 * parallel worker cannot know.
 */
List *
trusted_references(Oid table, AttrNumber column)
{
	List *references = NIL;
	ListCell *cell;

	if (IsParallelWorker() || AfterTriggerPendingOnRel(table) ||
		may_see_orphans())
		return NIL;
	foreach(cell, trusted_constraints(table, CONSTRAINT_FOREIGN))
	{
		HeapTuple tuple = lfirst(cell);
		Oid target = ((Form_pg_constraint) GETSTRUCT(tuple))->confrelid;
		int ncolumns;
		AttrNumber from[INDEX_MAX_KEYS];
		AttrNumber to[INDEX_MAX_KEYS];
		Oid equalities[INDEX_MAX_KEYS];
		ReferencedColumn *reference;

		DeconstructFkConstraintRow(tuple, &ncolumns, from, to, equalities, NULL,
								   NULL, NULL, NULL);
		if (ncolumns != 1 || from[0] != column ||
			get_rel_relkind(target) != RELKIND_RELATION ||
			get_rel_relispartition(target) || AfterTriggerPendingOnRel(target))
			continue;
		reference = palloc(sizeof(ReferencedColumn));
		*reference = (ReferencedColumn){target, to[0], equalities[0]};
		references = lappend(references, reference);
	}
	return references;
}
