/*
 * tree_size.h
 *		The size of a query tree, and what an edit would make of it.
 */
#ifndef VOLDIV_TREE_SIZE_H
#define VOLDIV_TREE_SIZE_H

#include "nodes/parsenodes.h"

/*
 * Sizes are in nodes of about this many bytes.  Large nodes count as several.
 */
#define BYTES_PER_NODE 64

extern int64 tree_size(Query *query, int64 limit);
extern int64 tree_size_after_merge(Query *query, int rtindex, List *targets,
								   int64 limit);

#endif
