/*
 * descent.h
 *		How large a numeric column can be in the rows that are still to come.
 */
#ifndef VOLDIV_DESCENT_H
#define VOLDIV_DESCENT_H

#include "query/facts/outline.h"

typedef struct Descent Descent;

extern Descent *descent_find(Outline *outline, int column);
extern bool descent_falls(const Descent *descent);
extern double descent_ceiling(const Descent *descent);
extern double descent_after(const Descent *descent, double value, bool isnull);

#endif
