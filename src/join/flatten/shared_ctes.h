/*
 * shared_ctes.h
 *		CTEs that several items of a flat query use.
 */
#ifndef VOLDIV_SHARED_CTES_H
#define VOLDIV_SHARED_CTES_H

#include "nodes/parsenodes.h"

extern const char *find_shared_ctes(const Query *tree, List **shared);

#endif
