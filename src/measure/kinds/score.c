/*
 * score.c
 *		Relevance: an answer covers one thing of its own, weighing its score.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "measure/kinds/kinds.h"
#include "measure/term/modular.h"
#include "measure/term/number.h"
#include "measure/term/unread.h"

typedef struct BoundScore
{
	BoundTerm term;
	const Columns *columns;
	int column;
} BoundScore;

static BoundTerm *
score_bind(const TermSpec *spec, const Columns *columns, List *tables,
		   Arena *arena)
{
	BoundScore *bound = arena_new(arena, BoundScore);

	bound->columns = columns;
	bound->column = find_score_column(
		columns, spec->columns ? linitial(spec->columns) : "score");
	bound->term = (BoundTerm){spec, 1, &bound->column};
	return &bound->term;
}

static void
score_add(Term *term, const Row *row)
{
	const BoundScore *bound = (const BoundScore *) term->bound;
	double value = 0;

	if (!row->nulls[bound->column])
		value = read_amount(bound->columns, bound->column,
							row->values[bound->column], "score");
	modular_append(term, value);
}

static uint32
score_hash(Term *term, BallId ball)
{
	double value = modular_worth(term, ball);

	return hash_bytes((const uint8 *) &value, sizeof(value));
}

static bool
score_are_twins(Term *term, BallId a, BallId b)
{
	return modular_worth(term, a) == modular_worth(term, b);
}

static double
score_unread_gain(Term *term, Unread *unread)
{
	return unread->greatest(unread, term->bound->columns[0]);
}

static Term *
score_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = score_add,
								.hash = score_hash,
								.are_twins = score_are_twins,
								MODULAR_OPS};
	Modular *score = arena_new(arena, Modular);

	score->term.ops = &ops;
	return &score->term;
}

const Kind score_kind = {
	.name = "score",
	.takes = TAKES_SCORE,
	.form = FORM_MODULAR,
	.division = INDIVISIBLE,
	.bind = score_bind,
	.create = score_create,
	.unread_gain = score_unread_gain,
};
