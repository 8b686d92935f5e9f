/*
 * negligible.h
 *		Warning of a term that is lost beside the others.
 */
#ifndef VOLDIV_NEGLIGIBLE_H
#define VOLDIV_NEGLIGIBLE_H

#include "select/request/selection.h"

extern bool warn_of_negligible_terms(Measure *measure,
									 const Selection *selection);

#endif
