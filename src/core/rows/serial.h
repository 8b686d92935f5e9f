/*
 * serial.h
 *		Rows as bytes, for another process of the same server.
 */
#ifndef VOLDIV_SERIAL_H
#define VOLDIV_SERIAL_H

#include "core/compat.h"
#include "core/rows/columns.h"

/* All zeros is an empty one.  A copy of the struct is a cursor for reading. */
typedef struct SerialBuffer
{
	char *bytes;
	uint32 size;
	uint32 capacity;
} SerialBuffer;

extern void serial_put(SerialBuffer *buffer, const void *bytes, Size size,
					   Arena *arena);
extern void serial_put_varlena(SerialBuffer *buffer, Datum value, Arena *arena);
extern void serial_put_row(SerialBuffer *buffer, const Columns *columns,
						   const bool *wanted, const Row *row, Arena *arena);
extern bytea *serial_seal(const SerialBuffer *buffer);

/* What is taken is allocated in the current memory context. */
extern SerialBuffer serial_open(bytea *sealed);
extern void serial_take(SerialBuffer *buffer, void *bytes, Size size);
extern struct varlena *serial_take_varlena(SerialBuffer *buffer);
extern void serial_take_row(SerialBuffer *buffer, const Columns *columns,
							const bool *wanted, Row *row);
pg_noreturn extern void serial_reject(const char *problem);

#endif
