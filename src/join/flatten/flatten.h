/*
 * flatten.h
 *		A query as lists of FROM items and of conditions.
 */
#ifndef VOLDIV_FLATTEN_H
#define VOLDIV_FLATTEN_H

#include "nodes/parsenodes.h"

#include "core/arena.h"

/* Which subqueries are merged into their parent, of those that can be. */
typedef enum Opening
{
	OPEN_EVERYTHING,
	OPEN_INNER_JOINS, /* none that has an outer join, or is nullable by one */
	OPEN_NOTHING
} Opening;

/*
 * The tree's fromlist is its sides (see sides.c), none inside another: first
 * the one that is never NULL, then the others in the order that they are
 * left-joined.  No item of a side refers to another.
 */
typedef struct FlatQuery
{
	Query *tree;
	Bitmapset *silent; /* entries that come from EXISTS or IN */
	bool opened_any;
	bool opened_outer_join; /* more than OPEN_INNER_JOINS would have */
	bool dropped_any;		/* an outer join that nothing reads */
	const char *refusal; /* why its items cannot be read one by one, or NULL */
	List *shared_ctes;	 /* to be run once for all items */

	/* While subqueries are being opened */
	Opening opening;
	Bitmapset *shut; /* entries that have been tried */
	Arena *arena;
	int64 size_limit; /* of the tree */
} FlatQuery;

extern const char *beyond_conjunctive(const Query *query);
extern bool computes_anything(const Query *query);
extern bool distinct_loses_something(const Query *query);
extern const char *join_is_shut_in_by(const RangeTblEntry *rte);
extern FlatQuery flatten(const Query *query, Opening opening,
						 bool needs_provenance);

#endif
