/*
 * from_items.h
 *		What an item of FROM is made of, and what it refers to.
 */
#ifndef VOLDIV_FROM_ITEMS_H
#define VOLDIV_FROM_ITEMS_H

#include "nodes/parsenodes.h"

extern Bitmapset *item_entries(Node *item);
extern Bitmapset *item_joins(Node *item);
extern Bitmapset *item_references(const Query *query, Node *item);
extern const char *item_name(const Query *query, Node *item);
extern bool item_has_outer_join(const Node *item);
extern Bitmapset *entries_read_by(const Query *query, Node *expr);
extern Bitmapset *entries_read_whole(Query *query);
extern List *columns_read_by(Query *query);
extern RangeTblEntry *join_entry(JoinType type);
extern void expand_join_aliases(Query *query);

#endif
