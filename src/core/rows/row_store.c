/*
 * row_store.c
 *		Keeps some columns of many rows, for fetching by row number.
 *
 * A row is a null bitmap and then data in the heap's format.  Once rows fill
 * their share of voldiv.max_memory, later ones go to a temporary file.  A
 * tuplestore would do the same, but cannot fetch by number after spilling.
 *
 * Toast pointers are kept as they are, so wide values that only ride along are
 * never read unless their row is picked.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "commands/tablespace.h"
#include "storage/buffile.h"
#include "utils/resowner.h"

#include "core/compat.h"
#include "core/rows/row_store.h"

#define MEMORY_SHARE 4
#define MAX_CHUNK_SIZE ((Size) 256 * 1024)

/* Where a row is: the first "nresident" are in memory. */
typedef union Place
{
	char *address;
	uint64 offset;
} Place;

struct RowStore
{
	Arena *arena;
	TupleDesc desc; /* of the kept columns */
	int *column_of; /* for each, its place in the caller's rows */
	Size data_offset;
	Row kept; /* workspace */

	Place *places;
	uint32 count;
	uint32 capacity;

	uint32 nresident;
	Size resident_bytes;
	char *chunk;
	Size chunk_room;

	BufFile *file;
	ResourceOwner owner;
	uint64 file_size;
	bool file_at_end;
	char *buffer; /* the row on its way to or from the file */
	uint32 buffer_size;
};

/* Keeps every column of "desc" that is not marked in "skipped", if given. */
RowStore *
row_store_create(TupleDesc desc, const bool *skipped, Arena *arena)
{
	RowStore *store = arena_new(arena, RowStore);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	int nkept = 0;

	store->arena = arena;
	store->owner = CurrentResourceOwner;
	store->column_of = palloc(desc->natts * sizeof(int));
	for (int i = 0; i < desc->natts; i++)
	{
		if (skipped == NULL || !skipped[i])
			store->column_of[nkept++] = i;
	}
	store->desc = CreateTemplateTupleDesc(nkept);
	for (int i = 0; i < nkept; i++)
		TupleDescCopyEntry(store->desc, (AttrNumber) (i + 1), desc,
						   (AttrNumber) (store->column_of[i] + 1));
	store->data_offset = MAXALIGN(BITMAPLEN(nkept));
	store->kept = row_create(nkept);
	MemoryContextSwitchTo(caller);
	return store;
}

/* A copy of a store is made while the original still has its share. */
static bool
may_stay_resident(RowStore *store, Size size)
{
	return store->resident_bytes + size <= arena_limit() / MEMORY_SHARE &&
		   (size <= store->chunk_room ||
			arena_room(store->arena) > arena_limit() / 2);
}

static char *
allocate_resident(RowStore *store, Size size)
{
	char *stored;

	if (size > store->chunk_room)
	{
		store->chunk_room =
			Max(size, Min(store->resident_bytes, MAX_CHUNK_SIZE));
		store->chunk = arena_alloc(store->arena, store->chunk_room);
		store->resident_bytes += store->chunk_room;
	}
	stored = store->chunk;
	store->chunk += size;
	store->chunk_room -= size;
	return stored;
}

static void
open_file(RowStore *store)
{
	MemoryContext caller = MemoryContextSwitchTo(store->arena->context);
	ResourceOwner callers_owner = CurrentResourceOwner;

	/* The file must outlive the query that fills it. */
	CurrentResourceOwner = store->owner;
	PrepareTempTablespaces();
	store->file = BufFileCreateTemp(false);
	store->file_at_end = true;
	CurrentResourceOwner = callers_owner;
	MemoryContextSwitchTo(caller);
}

static void
seek_file(RowStore *store, uint64 offset)
{
	/* BufFileSeek() carries an offset over into later segments. */
	if (BufFileSeek(store->file, 0, (off_t) offset, SEEK_SET) != 0)
		ereport(ERROR, errcode_for_file_access(),
				errmsg("could not seek in temporary file of rows"));
}

static void
fill(RowStore *store, char *stored, Size data_size, Size size)
{
	uint16 infomask = 0;

	memset(stored, 0, size);
	heap_fill_tuple(store->desc, store->kept.values, store->kept.nulls,
					stored + store->data_offset, data_size, &infomask,
					(bits8 *) stored);
}

void
row_store_append(RowStore *store, const Row *row)
{
	int nkept = store->desc->natts;
	Place *place;
	Size data_size;
	Size size;

	if (nkept == 0)
		return;

	for (int i = 0; i < nkept; i++)
	{
		store->kept.values[i] = row->values[store->column_of[i]];
		store->kept.nulls[i] = row->nulls[store->column_of[i]];
	}
	data_size = heap_compute_data_size(store->desc, store->kept.values,
									   store->kept.nulls);
	size = store->data_offset + MAXALIGN(data_size);
	if (!AllocSizeIsValid(size))
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("row of %zu bytes is too large", size),
				errhint("Select fewer or narrower columns."));

	arena_reserve(store->arena, store->places, store->capacity,
				  (uint64) store->count + 1);
	place = &store->places[store->count++];

	if (store->file == NULL && may_stay_resident(store, size))
	{
		place->address = allocate_resident(store, size);
		fill(store, place->address, data_size, size);
		store->nresident++;
		return;
	}

	if (store->file == NULL)
		open_file(store);
	if (!store->file_at_end)
		seek_file(store, store->file_size);
	arena_reserve(store->arena, store->buffer, store->buffer_size, size);
	fill(store, store->buffer, data_size, size);
	BufFileWrite(store->file, store->buffer, size);
	place->offset = store->file_size;
	store->file_size += size;
	store->file_at_end = true;
}

static const char *
read_back(RowStore *store, uint32 number)
{
	uint64 start = store->places[number].offset;
	uint64 end = number + 1 < store->count ? store->places[number + 1].offset
										   : store->file_size;

	seek_file(store, start);
	store->file_at_end = false;
	if (BufFileRead(store->file, store->buffer, end - start) != end - start)
		ereport(ERROR, errcode_for_file_access(),
				errmsg("could not read from temporary file of rows"));
	return store->buffer;
}

/* Sets the kept columns of "row", valid until the next fetch or append. */
void
row_store_fetch(RowStore *store, uint32 number, Row *row)
{
	const char *stored;
	const char *data;
	Size offset = 0;

	if (store->desc->natts == 0)
		return;

	Assert(number < store->count);
	stored = number < store->nresident ? store->places[number].address
									   : read_back(store, number);
	data = stored + store->data_offset;

	for (int i = 0; i < store->desc->natts; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(store->desc, i);
		int column = store->column_of[i];

		row->nulls[column] = att_isnull(i, (const bits8 *) stored);
		if (row->nulls[column])
			continue;
		offset = att_align_pointer(offset, attribute->attalign,
								   attribute->attlen, data + offset);
		row->values[column] = fetchatt(attribute, data + offset);
		offset =
			att_addlength_pointer(offset, attribute->attlen, data + offset);
	}
}

/* Release the temporary file.  After an error its resource owner does that. */
void
row_store_close(RowStore *store)
{
	if (store->file)
		BufFileClose(store->file);
	store->file = NULL;
}
