/*
 * serial.c
 *		Rows as bytes, for another process of the same server.
 *
 * Values travel in their internal form, as they do in the tuples that workers
 * send.  Neither text nor binary I/O would do: the one rounds floats on
 * request, the other is missing for some types, and neither reads anonymous
 * records.  Every length and marker is checked on reading, and a checksum
 * guards the insides of values, which only their types understand.
 */
#include "postgres.h"

#include "access/tupmacs.h"
#include "common/hashfn.h"

#include "core/compat.h"
#include "core/rows/serial.h"

/* Leaves room for the headers of the bytea and of the tuple that holds it. */
#define MAX_SERIAL_SIZE (MaxAllocSize - (Size) 1024 * 1024)

#define MARK_ROW 'R'
#define MARK_NULL 'N'
#define MARK_VALUE 'V'

static inline char *
extend(SerialBuffer *buffer, Size size, Arena *arena)
{
	if (buffer->size + size > MAX_SERIAL_SIZE)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("partial aggregate state exceeds %zu bytes",
				   MAX_SERIAL_SIZE),
			errhint(
				"Set max_parallel_workers_per_gather to 0 and enable_partitionwise_aggregate to off."));
	arena_reserve(arena, buffer->bytes, buffer->capacity, buffer->size + size);
	buffer->size += size;
	return buffer->bytes + buffer->size - size;
}

void
serial_put(SerialBuffer *buffer, const void *bytes, Size size, Arena *arena)
{
	memcpy(extend(buffer, size, arena), bytes, size);
}

static void
put_mark(SerialBuffer *buffer, char mark, Arena *arena)
{
	*extend(buffer, 1, arena) = mark;
}

static void
put_counted(SerialBuffer *buffer, const char *bytes, uint32 size, Arena *arena)
{
	serial_put(buffer, &size, sizeof(size), arena);
	serial_put(buffer, bytes, size, arena);
}

void
serial_put_varlena(SerialBuffer *buffer, Datum value, Arena *arena)
{
	const struct varlena *plain = PG_DETOAST_DATUM_PACKED(value);

	put_counted(buffer, VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain), arena);
}

static void
put_value(SerialBuffer *buffer, const ValueType *type, Datum value,
		  Arena *arena)
{
	if (type->byval)
	{
		Datum stored;

		store_att_byval(&stored, value, type->len);
		serial_put(buffer, &stored, type->len, arena);
	}
	else if (type->len > 0)
		serial_put(buffer, DatumGetPointer(value), type->len, arena);
	else if (type->len == -1)
		serial_put_varlena(buffer, value, arena);
	else
		put_counted(buffer, DatumGetCString(value),
					strlen(DatumGetCString(value)), arena);
}

/* Columns that are not "wanted" come back as NULL. */
void
serial_put_row(SerialBuffer *buffer, const Columns *columns, const bool *wanted,
			   const Row *row, Arena *arena)
{
	put_mark(buffer, MARK_ROW, arena);
	for (int i = 0; i < columns->count; i++)
	{
		if (!wanted[i])
			continue;
		put_mark(buffer, row->nulls[i] ? MARK_NULL : MARK_VALUE, arena);
		if (!row->nulls[i])
			put_value(buffer, &columns->types[i], row->values[i], arena);
	}
}

static uint32
checksum_of(const SerialBuffer *buffer)
{
	return hash_bytes((const uint8 *) buffer->bytes, (int) buffer->size);
}

bytea *
serial_seal(const SerialBuffer *buffer)
{
	uint32 checksum = checksum_of(buffer);
	Size size = VARHDRSZ + sizeof(checksum) + buffer->size;
	bytea *sealed = palloc(size);

	SET_VARSIZE(sealed, size);
	memcpy(VARDATA(sealed), &checksum, sizeof(checksum));
	if (buffer->size > 0)
		memcpy(VARDATA(sealed) + sizeof(checksum), buffer->bytes, buffer->size);
	return sealed;
}

void
serial_reject(const char *problem)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("invalid partial aggregate state: %s", problem),
			errhint("A state can be read only by the query that wrote it."));
}

static const char *
skip(SerialBuffer *buffer, Size size)
{
	const char *start = buffer->bytes;

	if (size > buffer->size)
		serial_reject("it ends too early");
	buffer->bytes += size;
	buffer->size -= size;
	return start;
}

void
serial_take(SerialBuffer *buffer, void *bytes, Size size)
{
	memcpy(bytes, skip(buffer, size), size);
}

/* The result points into "sealed". */
SerialBuffer
serial_open(bytea *sealed)
{
	SerialBuffer buffer = {VARDATA_ANY(sealed), VARSIZE_ANY_EXHDR(sealed), 0};
	uint32 checksum;

	serial_take(&buffer, &checksum, sizeof(checksum));
	if (checksum != checksum_of(&buffer))
		serial_reject("its checksum is wrong");
	return buffer;
}

static const char *
take_counted(SerialBuffer *buffer, uint32 *size)
{
	serial_take(buffer, size, sizeof(*size));
	return skip(buffer, *size);
}

struct varlena *
serial_take_varlena(SerialBuffer *buffer)
{
	uint32 size;
	const char *bytes = take_counted(buffer, &size);
	struct varlena *value = palloc(VARHDRSZ + size);

	SET_VARSIZE(value, VARHDRSZ + size);
	memcpy(VARDATA(value), bytes, size);
	return value;
}

static Datum
take_value(SerialBuffer *buffer, const ValueType *type)
{
	const char *bytes;
	uint32 size;

	if (type->byval)
	{
		Datum stored = 0;

		serial_take(buffer, &stored, type->len);
		stored = fetch_att(&stored, true, type->len);
		return stored;
	}
	if (type->len > 0)
		return PointerGetDatum(
			memcpy(palloc(type->len), skip(buffer, type->len), type->len));
	if (type->len == -1)
		return PointerGetDatum(serial_take_varlena(buffer));
	bytes = take_counted(buffer, &size);
	return CStringGetDatum(pnstrdup(bytes, size));
}

void
serial_take_row(SerialBuffer *buffer, const Columns *columns,
				const bool *wanted, Row *row)
{
	if (*skip(buffer, 1) != MARK_ROW)
		serial_reject("a row does not start where it should");
	for (int i = 0; i < columns->count; i++)
	{
		int mark = wanted[i] ? *skip(buffer, 1) : MARK_NULL;

		row->nulls[i] = mark == MARK_NULL;
		if (mark == MARK_VALUE)
			row->values[i] = take_value(buffer, &columns->types[i]);
		else if (mark != MARK_NULL)
			serial_reject("a value does not start where it should");
	}
}
