/*
 * course.c
 *		The course that the greedy loop took over some of a query's rows.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/datum.h"

#include "select/reading/course.h"

Course *
course_create(const Binding *binding, Arena *arena)
{
	Course *course = arena_new(arena, Course);

	course->floors = arena_array(arena, double, binding->nterms);
	for (int t = 0; t < binding->nterms; t++)
		course->floors[t] = INFINITY;
	return course;
}

static Row
copy_measured_columns(const Binding *binding, const Row *row, Arena *arena)
{
	Row measured = row_create(binding->columns->count);

	for (int t = 0; t < binding->nterms; t++)
	{
		for (int i = 0; i < binding->terms[t]->ncolumns; i++)
		{
			int column = binding->terms[t]->columns[i];

			measured.values[column] = row->values[column];
			measured.nulls[column] = row->nulls[column];
		}
	}
	return row_copy(binding->columns, &measured, arena);
}

/* The row of a MOVE_COVER is copied.  Leaks into the current context. */
void
course_append(Course *course, Move move, const Binding *binding, Arena *arena)
{
	if (move.type == MOVE_COVER)
		move.row = copy_measured_columns(binding, &move.row, arena);
	arena_reserve(arena, course->moves, course->capacity,
				  (uint64) course->count + 1);
	course->moves[course->count++] = move;
}

static bool
rows_are_identical(const Columns *columns, const Row *a, const Row *b)
{
	for (int i = 0; i < columns->count; i++)
	{
		const ValueType *type = &columns->types[i];

		if (a->nulls[i] != b->nulls[i] ||
			(!a->nulls[i] && !datum_image_eq(a->values[i], b->values[i],
											 type->byval, type->len)))
			return false;
	}
	return true;
}

/* Is a row that could not change the earlier course no threat to this one? */
bool
course_confirms(const Course *course, const Course *earlier,
				const Binding *binding)
{
	if (course->count != earlier->count)
		return false;
	for (uint32 i = 0; i < course->count; i++)
	{
		const Move *now = &course->moves[i];
		const Move *then = &earlier->moves[i];

		CHECK_FOR_INTERRUPTS();
		if (now->type != then->type || now->gain != then->gain ||
			now->place > then->place ||
			(now->type == MOVE_COVER &&
			 !rows_are_identical(binding->columns, &now->row, &then->row)))
			return false;
	}
	return true;
}

/* Let a winner that is later than this lose a tie to any row. */
void
course_forget_places(Course *course, uint64 last_known)
{
	for (uint32 i = 0; i < course->count; i++)
	{
		if (course->moves[i].place > last_known)
			course->moves[i].place = LAST_PLACE;
	}
}
