/*
 * sorted_answers.c
 *		A list of answers from any arms, put in the order of the query.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/sorted_answers.h"

static int
compare_answers(const PlacedAnswer *a, const PlacedAnswer *b)
{
	int order = compare_sort_places(&a->place, &b->place);

	return order != 0
			   ? order
			   : (a->position > b->position) - (a->position < b->position);
}

#define ST_SORT sort_answers
#define ST_ELEMENT_TYPE PlacedAnswer
#define ST_COMPARE(a, b) compare_answers(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The row must be that of the complete answer in the arm's search. */
void
sorted_answers_add(SortedAnswers *list, const Arm *arm, const Row *row)
{
	MemoryContext caller = MemoryContextSwitchTo(list->arena->context);

	arena_reserve(list->arena, list->items, list->capacity,
				  (uint64) list->count + 1);
	list->items[list->count] = (PlacedAnswer){
		row_copy(arm->tree->plan->binding->columns, row, list->arena),
		arm_place(arm), list->count};
	list->count++;
	MemoryContextSwitchTo(caller);
}

void
sorted_answers_finish(SortedAnswers *list)
{
	sort_answers(list->items, list->count);
}
