/*
 * flatten.h
 *		A query as one list of FROM items and one list of conditions.
 */
#ifndef VOLDIV_FLATTEN_H
#define VOLDIV_FLATTEN_H

#include "nodes/parsenodes.h"

#include "core/arena.h"

typedef struct FlatQuery
{
	Query *tree;	   /* its fromlist is all RangeTblRefs */
	List *conjuncts;   /* instead of the tree's quals */
	Bitmapset *silent; /* items that come from EXISTS or IN */
	bool opened_any;
	const char *refusal; /* why its items cannot be read one by one, or NULL */

	/* While subqueries are being opened */
	Arena *arena;
	int64 size_limit; /* of the tree */
} FlatQuery;

extern const char *beyond_conjunctive(const Query *query);
extern const char *join_is_shut_in_by(const RangeTblEntry *rte);
extern FlatQuery flatten(const Query *query, bool open_subqueries);

#endif
