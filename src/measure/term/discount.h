/*
 * discount.h
 *		What a thing is worth to the balls that cover it, one after another.
 */
#ifndef VOLDIV_DISCOUNT_H
#define VOLDIV_DISCOUNT_H

#include "measure/term/term.h"

extern double discounted(const TermSpec *spec, double weight, uint64 times);
extern double discounted_sum(const TermSpec *spec, double weight, double times);
extern double discounted_subset(const TermSpec *spec, double weight, int inside,
								int outside);

#endif
