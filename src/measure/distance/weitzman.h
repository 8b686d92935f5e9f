/*
 * weitzman.h
 *		Weitzman's diversity of a few items, from their distances.
 */
#ifndef VOLDIV_WEITZMAN_H
#define VOLDIV_WEITZMAN_H

#include "core/arena.h"

#define WEITZMAN_MAX_ITEMS 24

extern void weitzman_check_count(uint32 count);
extern double weitzman_of_matrix(const double *distances, int count,
								 Arena *arena);

#endif
