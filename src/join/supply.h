/*
 * supply.h
 *		A bound on what the remaining nodes can gain, counting each thing once.
 */
#ifndef VOLDIV_SUPPLY_H
#define VOLDIV_SUPPLY_H

#include "join/overlap.h"

typedef struct Supply Supply;

extern Supply *supply_survey(Gains *gains);
extern double supply_bound(const Supply *supply, Overlap *overlap, int node,
						   double needed);
extern void supply_free(Supply *supply);

#endif
