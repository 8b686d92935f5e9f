/*
 * reading_plan.h
 *		Planning a query that may be read in part, or more than once.
 */
#ifndef VOLDIV_READING_PLAN_H
#define VOLDIV_READING_PLAN_H

#include "select/reading/outlook.h"

extern PlannedStmt *plan_for_reading(const UserQuery *query,
									 const Binding *binding, int max_values,
									 Outlook **outlook, Arena *arena);
extern bool plan_suits_a_page(const UserQuery *query, const Binding *binding,
							  Arena *arena);
extern bool plan_is_cheap_to_repeat(const PlannedStmt *plan);
extern bool plan_reads_foreign_tables(const PlannedStmt *plan);

#endif
