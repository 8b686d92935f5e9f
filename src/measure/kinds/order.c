/*
 * order.c
 *		The query's order as relevance.
 *
 * The answer whose first row has i rows before it scores half / (half + i), as
 * in reciprocal rank fusion.  A later copy of the row scores less, so it is
 * never preferred to the first, and need not be recognized as it arrives.
 */
#include "postgres.h"

#include "measure/kinds/kinds.h"
#include "measure/term/modular.h"
#include "measure/term/unread.h"

static BoundTerm *
order_bind(const TermSpec *spec, const Columns *columns, List *tables,
		   Arena *arena)
{
	BoundTerm *bound = arena_new(arena, BoundTerm);

	bound->spec = spec;
	return bound;
}

static inline double
score_of_place(const Term *term, uint64 place)
{
	double half = term->bound->spec->half;

	return place == NO_PLACE ? 0 : half / (half + (double) (place - 1));
}

static void
order_add(Term *term, const Row *row)
{
	modular_append(term, score_of_place(term, row->place));
}

/* No row scores more than an earlier one, so all are twins. */
static uint32
order_hash(Term *term, BallId ball)
{
	return 0;
}

static bool
order_are_twins(Term *term, BallId a, BallId b)
{
	return true;
}

static double
order_unread_gain(Term *term, Unread *unread)
{
	return score_of_place(term, unread->nread + 1);
}

static Term *
order_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = order_add,
								.hash = order_hash,
								.are_twins = order_are_twins,
								MODULAR_OPS};
	Modular *order = arena_new(arena, Modular);

	order->term.ops = &ops;
	return &order->term;
}

const Kind order_kind = {
	.name = "order",
	.takes = TAKES_HALF,
	.form = FORM_MODULAR,
	.division = INDIVISIBLE,
	.reads_place = true,
	.takes_any_value = true,
	.bind = order_bind,
	.create = order_create,
	.unread_gain = order_unread_gain,
};
