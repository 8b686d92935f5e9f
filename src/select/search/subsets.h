/*
 * subsets.h
 *		Exact search for coverage among a few dozen candidates.
 */
#ifndef VOLDIV_SUBSETS_H
#define VOLDIV_SUBSETS_H

#include "select/search/incidence.h"

/* Beyond this the sweep's 2^n steps are out of anyone's reach. */
#define SUBSETS_MAX_CANDIDATES 48

extern void subsets_search(Pool *pool, const Incidence *incidence);

#endif
