/*
 * self_joins.h
 *		Atoms that are the same rows of one table, and so need only one scan.
 */
#ifndef VOLDIV_SELF_JOINS_H
#define VOLDIV_SELF_JOINS_H

#include "join/plan/conjunctive.h"

extern List *fields_in_scan_of(const ConjunctiveQuery *cq, int atom,
							   int scanned);

#endif
