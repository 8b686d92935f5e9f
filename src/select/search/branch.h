/*
 * branch.h
 *		Exact search by branch and bound, for any measure.
 */
#ifndef VOLDIV_BRANCH_H
#define VOLDIV_BRANCH_H

#include "select/search/pool.h"

extern bool branch_search(Pool *pool);

#endif
