/*
 * compat.h
 *		The server calls that differ between major versions.
 *
 * No other file tests PG_VERSION_NUM.  Where a newer server has a name for
 * something, older ones get that name here.
 */
#ifndef VOLDIV_COMPAT_H
#define VOLDIV_COMPAT_H

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 190000
#error                                                                         \
	"voldiv supports PostgreSQL 15, 16, 17 and 18; set PG_CONFIG to the pg_config of one of them"
#endif

#include "access/genam.h"
#include "executor/execdesc.h"
#include "nodes/parsenodes.h"
#if PG_VERSION_NUM >= 160000
#include "nodes/miscnodes.h"
#endif

#if PG_VERSION_NUM < 180000
#define pg_noreturn pg_attribute_noreturn()
#endif

#define COMPAT_HAS_PARALLEL_SUBTRANSACTIONS (PG_VERSION_NUM >= 170000)

extern void compat_executor_run(QueryDesc *query);
extern IndexScanDesc compat_index_beginscan(Relation table, Relation index,
											Snapshot snapshot, int nkeys);
extern bool compat_snapshots_can_expire(void);
extern bool compat_input(Oid function, char *text, Oid parameter, Datum *value);
extern Node *compat_flatten_join_aliases(Query *query, Node *node);
extern Query *compat_replace_columns(Query *query, int rtindex,
									 RangeTblEntry *rte, List *targets);
extern List *compat_parse_qualified_name(const char *name);
extern bool compat_may_read_table(Oid table);
extern bool compat_may_use_schema(Oid schema);
extern bool compat_may_execute(Oid function);
extern Oid compat_table_reader(const Query *query, RangeTblEntry *table);
extern void compat_require_column(Query *query, RangeTblEntry *table,
								  AttrNumber column);
extern Oid compat_view_of(const RangeTblEntry *subquery);
extern RangeTblEntry *compat_emptied_entry(const RangeTblEntry *subquery);
extern bool compat_is_grouping_entry(const RangeTblEntry *rte);
extern bool compat_is_json_syntax(const Node *node);
extern void compat_mark_nullable(List *columns, const JoinExpr *join);
extern Query *compat_remove_nulling(Query *query, const Bitmapset *joins);
extern Node *compat_expand_virtual_columns(Node *node, Oid table, int rtindex);
extern int compat_merge_range_tables(Query *into, Query *from);

#endif
