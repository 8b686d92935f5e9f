/*
 * outlook.h
 *		The most that a row of a query can gain without having been kept.
 */
#ifndef VOLDIV_OUTLOOK_H
#define VOLDIV_OUTLOOK_H

#include "nodes/plannodes.h"

#include "measure/measure.h"
#include "query/user_query.h"

typedef struct Outlook Outlook;

extern bool outlook_suits(const Binding *binding);
extern Outlook *outlook_create(const UserQuery *query, const PlannedStmt *plan,
							   const Binding *binding, int max_values,
							   Arena *arena);
extern Outlook *outlook_create_blind(const Binding *binding, Arena *arena);
extern bool outlook_is_bounded(const Outlook *outlook);
extern bool outlook_falls(const Outlook *outlook);
extern void outlook_advance(Outlook *outlook, const Row *last, uint64 nread);
extern double outlook_ceiling(Outlook *outlook, Measure *measure,
							  const double *floors);

#endif
