/*
 * places.c
 *		Where in the query's order some listed answers stand.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "select/source/places.h"

typedef struct PlaceFinder
{
	RowSet *wanted;
	uint64 *places; /* by a row's number in "wanted" */
} PlaceFinder;

static void
note_place(void *arg, const Row *row)
{
	PlaceFinder *finder = arg;
	uint32 number = row_set_find(finder->wanted, row);

	if (number != NO_ID && finder->places[number] == NO_PLACE)
		finder->places[number] = row->place;
}

/*
 * Give each row that has no place that of the query's first row that equals it,
 * if there is one.  The source must be able to visit its answers.
 */
void
places_find(Source *source, Row *rows, uint32 count, Arena *arena)
{
	Arena *child = arena_create_child(arena);
	MemoryContext caller = MemoryContextSwitchTo(child->context);
	PlaceFinder finder = {
		row_set_create(source->measure->binding->columns, child),
		arena_array0(child, uint64, count)};

	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		row_set_intern(finder.wanted, &rows[i]);
	}
	if (count > 0)
		source->ops->visit_answers(source, note_place, &finder);
	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (rows[i].place == NO_PLACE)
			rows[i].place =
				finder.places[row_set_find(finder.wanted, &rows[i])];
	}
	MemoryContextSwitchTo(caller);
	arena_destroy(child);
}
