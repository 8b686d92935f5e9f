/*
 * constraints.h
 *		The constraints of a table that hold for all rows that a call can see.
 */
#ifndef VOLDIV_CONSTRAINTS_H
#define VOLDIV_CONSTRAINTS_H

#include "access/attnum.h"
#include "nodes/pg_list.h"

typedef struct ReferencedColumn
{
	Oid table;
	AttrNumber column;
	Oid equality; /* the operator that the foreign key compares with */
} ReferencedColumn;

extern List *trusted_checks(const List *family);
extern List *trusted_references(Oid table, AttrNumber column);

#endif
