/*
 * course.h
 *		The course that the greedy loop took over some of a query's rows.
 */
#ifndef VOLDIV_COURSE_H
#define VOLDIV_COURSE_H

#include "measure/measure.h"

/* Later than any row of the query. */
#define LAST_PLACE PG_UINT64_MAX

typedef enum MoveType
{
	MOVE_CONTEST, /* it looked for the best eligible answer */
	MOVE_COVER,	  /* it covered a pick or a given answer */
	MOVE_FORGET	  /* it started a fresh round */
} MoveType;

typedef struct Move
{
	MoveType type;
	double gain;  /* of a contest's winner; -1 if there was none */
	uint64 place; /* of the winner: an earlier row would win with that gain */
	Row row;	  /* what was covered; NULL in columns that no term reads */
} Move;

typedef struct Course
{
	Move *moves;
	uint32 count;
	uint32 capacity;

	/*
	 * By term.  A row that is worth more than this to a modular term is kept as
	 * a near miss.  It is infinite for other terms, and may be for any.
	 */
	double *floors;
} Course;

extern Course *course_create(const Binding *binding, Arena *arena);
extern void course_append(Course *course, Move move, const Binding *binding,
						  Arena *arena);
extern bool course_confirms(const Course *course, const Course *earlier,
							const Binding *binding);
extern void course_forget_places(Course *course, uint64 last_known);

#endif
