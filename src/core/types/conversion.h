/*
 * conversion.h
 *		Casts of single values, as the parser would resolve them.
 */
#ifndef VOLDIV_CONVERSION_H
#define VOLDIV_CONVERSION_H

#include "nodes/execnodes.h"

typedef struct Conversion
{
	ExprState *cast; /* NULL if values need no change */
	ExprContext *context;
} Conversion;

extern bool conversion_init(Conversion *conversion, Oid from, Oid to,
							int32 typmod, CoercionContext allowed);
extern Datum conversion_apply(const Conversion *conversion, Datum value,
							  bool *isnull);

#endif
