/*
 * swap.h
 *		Local search by swaps, for any measure.
 */
#ifndef VOLDIV_SWAP_H
#define VOLDIV_SWAP_H

#include "select/search/pool.h"

extern void swap_search(Pool *pool);

#endif
