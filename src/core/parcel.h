/*
 * parcel.h
 *		Rows as bytes, for another process of the same server.
 */
#ifndef VOLDIV_PARCEL_H
#define VOLDIV_PARCEL_H

#include "core/columns.h"
#include "core/compat.h"

/* All zeros is an empty one.  A copy of the struct is a cursor for reading. */
typedef struct Parcel
{
	char *bytes;
	uint32 size;
	uint32 capacity;
} Parcel;

extern void parcel_put(Parcel *parcel, const void *bytes, Size size,
					   Arena *arena);
extern void parcel_put_varlena(Parcel *parcel, Datum value, Arena *arena);
extern void parcel_put_row(Parcel *parcel, const Columns *columns,
						   const bool *wanted, const Row *row, Arena *arena);
extern bytea *parcel_seal(const Parcel *parcel);

/* What is taken is allocated in the current memory context. */
extern Parcel parcel_open(bytea *sealed);
extern void parcel_take(Parcel *parcel, void *bytes, Size size);
extern struct varlena *parcel_take_varlena(Parcel *parcel);
extern void parcel_take_row(Parcel *parcel, const Columns *columns,
							const bool *wanted, Row *row);
pg_noreturn extern void parcel_reject(const char *problem);

#endif
