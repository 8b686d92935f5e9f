/*
 * weighting.h
 *		Local search for coverage, with rising weights on what is uncovered.
 */
#ifndef VOLDIV_WEIGHTING_H
#define VOLDIV_WEIGHTING_H

#include "select/search/incidence.h"

extern void weighting_search(Pool *pool, const Incidence *incidence);

#endif
