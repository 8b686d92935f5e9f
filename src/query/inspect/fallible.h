/*
 * fallible.h
 *		Whether the values in a row can make a plan or an expression fail.
 */
#ifndef VOLDIV_FALLIBLE_H
#define VOLDIV_FALLIBLE_H

#include "nodes/parsenodes.h"
#include "nodes/plannodes.h"

extern bool expression_can_fail(Node *expr);
extern bool query_can_fail_early(const Query *query);
extern bool plan_can_fail(const Plan *plan);

#endif
