/*
 * compat.h
 *		The server calls that differ between major versions.
 *
 * A port to another version starts here.  Besides these, version 16 adds
 * varnullingrels to Vars and version 18 adds RTE_GROUP, which the code that
 * edits query trees must learn.
 */
#ifndef VOLDIV_COMPAT_H
#define VOLDIV_COMPAT_H

#include "executor/execdesc.h"
#include "nodes/parsenodes.h"

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 160000
#error "voldiv supports PostgreSQL 15; set PG_CONFIG to its pg_config"
#endif

extern void compat_executor_run(QueryDesc *query);
extern bool compat_try_input(Oid type, const char *text, Datum *value);
extern Node *compat_flatten_join_aliases(Query *query, Node *node);
extern bool compat_may_read_table(Oid table);
extern bool compat_is_read_as_owner(const RangeTblEntry *table);
extern void compat_require_column(RangeTblEntry *table, AttrNumber column);
extern bool compat_is_view_body(const Query *query);
extern int compat_merge_range_tables(Query *into, Query *from);

#endif
