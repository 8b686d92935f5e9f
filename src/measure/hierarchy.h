/*
 * hierarchy.h
 *		Bounding a hierarchy's gain when only some columns are known.
 */
#ifndef VOLDIV_HIERARCHY_H
#define VOLDIV_HIERARCHY_H

#include "measure/term.h"

extern double hierarchy_gain_bound(Term *term, const Row *row,
								   const bool *known);

#endif
