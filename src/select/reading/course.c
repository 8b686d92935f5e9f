/*
 * course.c
 *		The course that the greedy loop took over some of a query's rows.
 */
#include "postgres.h"

#include <math.h>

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
