/*
 * recognize.h
 *		Reading a flat query as a conjunctive query.
 */
#ifndef VOLDIV_RECOGNIZE_H
#define VOLDIV_RECOGNIZE_H

#include "join/plan/conjunctive.h"
#include "join/flatten/flatten.h"

extern ConjunctiveQuery *cq_recognize(const UserQuery *query,
									  const FlatQuery *flat,
									  const char **refusal);

#endif
