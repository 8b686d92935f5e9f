/*
 * packed_point.h
 *		Points of types that are not plain arrays of numbers.
 */
#ifndef VOLDIV_PACKED_POINT_H
#define VOLDIV_PACKED_POINT_H

#include "fmgr.h"

typedef struct Unpacked
{
	int length;
	double *coordinates; /* NULL if there are more than MAX_DIMENSIONS */
	bool is_empty;		 /* it is nowhere, like a NULL */
	int32 srid;			 /* its coordinate system; 0 if it names none */
} Unpacked;

typedef struct Unpacker Unpacker;

extern Unpacker *unpacker_create(Oid type, const char *column);
extern Unpacked unpack_point(Unpacker *unpacker, Datum value);

#endif
