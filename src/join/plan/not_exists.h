/*
 * not_exists.h
 *		NOT EXISTS across atoms, as a look-up in an atom of its own.
 */
#ifndef VOLDIV_NOT_EXISTS_H
#define VOLDIV_NOT_EXISTS_H

#include "join/plan/conjunctive.h"

extern const char *not_exists_read(ConjunctiveQuery *cq, Node *conjunct,
								   List **keys);
extern Formula *not_exists_condition(const ConjunctiveQuery *cq, int atom);

#endif
