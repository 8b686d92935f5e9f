/*
 * hierarchy.h
 *		A hierarchy's gain, one column at a time.
 */
#ifndef VOLDIV_HIERARCHY_H
#define VOLDIV_HIERARCHY_H

#include "measure/coverage.h"

/* A prefix is a thing, or one of these. */
#define PREFIX_UNSEEN NO_ID /* in no ball so far, nor is any longer one */
#define PREFIX_EMPTY (NO_ID - 1)
#define PREFIX_ENDED (NO_ID - 2) /* by a NULL */

extern double hierarchy_level_weight(const Term *term, int level);
extern double hierarchy_descend(Term *term, ThingId *prefix, int level,
								Datum value, bool isnull);

#endif
