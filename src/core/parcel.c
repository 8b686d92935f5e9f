/*
 * parcel.c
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
#include "core/parcel.h"

/* Leaves room for the headers of the bytea and of the tuple that holds it. */
#define MAX_PARCEL_SIZE (MaxAllocSize - (Size) 1024 * 1024)

#define MARK_ROW 'R'
#define MARK_NULL 'N'
#define MARK_VALUE 'V'

static inline char *
extend(Parcel *parcel, Size size, Arena *arena)
{
	if (parcel->size + size > MAX_PARCEL_SIZE)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("partial aggregate state exceeds %zu bytes",
				   MAX_PARCEL_SIZE),
			errhint(
				"Set max_parallel_workers_per_gather to 0 and enable_partitionwise_aggregate to off."));
	arena_reserve(arena, parcel->bytes, parcel->capacity, parcel->size + size);
	parcel->size += size;
	return parcel->bytes + parcel->size - size;
}

void
parcel_put(Parcel *parcel, const void *bytes, Size size, Arena *arena)
{
	memcpy(extend(parcel, size, arena), bytes, size);
}

static void
put_mark(Parcel *parcel, char mark, Arena *arena)
{
	*extend(parcel, 1, arena) = mark;
}

static void
put_counted(Parcel *parcel, const char *bytes, uint32 size, Arena *arena)
{
	parcel_put(parcel, &size, sizeof(size), arena);
	parcel_put(parcel, bytes, size, arena);
}

void
parcel_put_varlena(Parcel *parcel, Datum value, Arena *arena)
{
	const struct varlena *plain = PG_DETOAST_DATUM_PACKED(value);

	put_counted(parcel, VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain), arena);
}

static void
put_value(Parcel *parcel, const ValueType *type, Datum value, Arena *arena)
{
	if (type->byval)
	{
		Datum stored;

		store_att_byval(&stored, value, type->len);
		parcel_put(parcel, &stored, type->len, arena);
	}
	else if (type->len > 0)
		parcel_put(parcel, DatumGetPointer(value), type->len, arena);
	else if (type->len == -1)
		parcel_put_varlena(parcel, value, arena);
	else
		put_counted(parcel, DatumGetCString(value),
					strlen(DatumGetCString(value)), arena);
}

/* Columns that are not "wanted" come back as NULL. */
void
parcel_put_row(Parcel *parcel, const Columns *columns, const bool *wanted,
			   const Row *row, Arena *arena)
{
	put_mark(parcel, MARK_ROW, arena);
	for (int i = 0; i < columns->count; i++)
	{
		if (!wanted[i])
			continue;
		put_mark(parcel, row->nulls[i] ? MARK_NULL : MARK_VALUE, arena);
		if (!row->nulls[i])
			put_value(parcel, &columns->types[i], row->values[i], arena);
	}
}

static uint32
checksum_of(const Parcel *parcel)
{
	return hash_bytes((const uint8 *) parcel->bytes, (int) parcel->size);
}

bytea *
parcel_seal(const Parcel *parcel)
{
	uint32 checksum = checksum_of(parcel);
	Size size = VARHDRSZ + sizeof(checksum) + parcel->size;
	bytea *sealed = palloc(size);

	SET_VARSIZE(sealed, size);
	memcpy(VARDATA(sealed), &checksum, sizeof(checksum));
	if (parcel->size > 0)
		memcpy(VARDATA(sealed) + sizeof(checksum), parcel->bytes, parcel->size);
	return sealed;
}

void
parcel_reject(const char *problem)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("invalid partial aggregate state: %s", problem),
			errhint("A state can be read only by the query that wrote it."));
}

static const char *
skip(Parcel *parcel, Size size)
{
	const char *start = parcel->bytes;

	if (size > parcel->size)
		parcel_reject("it ends too early");
	parcel->bytes += size;
	parcel->size -= size;
	return start;
}

void
parcel_take(Parcel *parcel, void *bytes, Size size)
{
	memcpy(bytes, skip(parcel, size), size);
}

/* The result points into "sealed". */
Parcel
parcel_open(bytea *sealed)
{
	Parcel parcel = {VARDATA_ANY(sealed), VARSIZE_ANY_EXHDR(sealed), 0};
	uint32 checksum;

	parcel_take(&parcel, &checksum, sizeof(checksum));
	if (checksum != checksum_of(&parcel))
		parcel_reject("its checksum is wrong");
	return parcel;
}

static const char *
take_counted(Parcel *parcel, uint32 *size)
{
	parcel_take(parcel, size, sizeof(*size));
	return skip(parcel, *size);
}

struct varlena *
parcel_take_varlena(Parcel *parcel)
{
	uint32 size;
	const char *bytes = take_counted(parcel, &size);
	struct varlena *value = palloc(VARHDRSZ + size);

	SET_VARSIZE(value, VARHDRSZ + size);
	memcpy(VARDATA(value), bytes, size);
	return value;
}

static Datum
take_value(Parcel *parcel, const ValueType *type)
{
	const char *bytes;
	uint32 size;

	if (type->byval)
	{
		Datum stored = 0;

		parcel_take(parcel, &stored, type->len);
		stored = fetch_att(&stored, true, type->len);
		return stored;
	}
	if (type->len > 0)
		return PointerGetDatum(
			memcpy(palloc(type->len), skip(parcel, type->len), type->len));
	if (type->len == -1)
		return PointerGetDatum(parcel_take_varlena(parcel));
	bytes = take_counted(parcel, &size);
	return CStringGetDatum(pnstrdup(bytes, size));
}

void
parcel_take_row(Parcel *parcel, const Columns *columns, const bool *wanted,
				Row *row)
{
	if (*skip(parcel, 1) != MARK_ROW)
		parcel_reject("a row does not start where it should");
	for (int i = 0; i < columns->count; i++)
	{
		int mark = wanted[i] ? *skip(parcel, 1) : MARK_NULL;

		row->nulls[i] = mark == MARK_NULL;
		if (mark == MARK_VALUE)
			row->values[i] = take_value(parcel, &columns->types[i]);
		else if (mark != MARK_NULL)
			parcel_reject("a value does not start where it should");
	}
}
