/*
 * score.c
 *		Relevance: an answer covers one thing of its own, weighing its score.
 */
#include "postgres.h"

#include <math.h>

#include "common/hashfn.h"

#include "core/sum.h"
#include "measure/kinds/kinds.h"
#include "measure/term/number.h"
#include "measure/term/unread.h"

typedef struct BoundScore
{
	BoundTerm term;
	const Columns *columns;
	int column;
} BoundScore;

typedef struct Score
{
	Term term;
	double *scores; /* negated while the ball is covered */
	uint32 count;
	uint32 capacity;
	uint32 ncovered; /* among those with a score */
} Score;

static BoundTerm *
score_bind(const TermSpec *spec, const Columns *columns, List *tables,
		   Arena *arena)
{
	BoundScore *bound = arena_new(arena, BoundScore);

	bound->columns = columns;
	bound->column = find_number_column(
		columns, spec->columns ? linitial(spec->columns) : "score", "score");
	bound->term = (BoundTerm){spec, 1, &bound->column};
	return &bound->term;
}

static void
score_add(Term *term, const Row *row)
{
	const BoundScore *bound = (const BoundScore *) term->bound;
	Score *score = (Score *) term;
	double value = 0;

	if (!row->nulls[bound->column])
		value = read_amount(bound->columns, bound->column,
							row->values[bound->column], "score");
	arena_reserve(term->arena, score->scores, score->capacity,
				  (uint64) score->count + 1);
	score->scores[score->count++] = value;
}

static void
score_truncate(Term *term, BallId count)
{
	((Score *) term)->count = count;
}

static double
score_gain(Term *term, BallId ball)
{
	return Max(((Score *) term)->scores[ball], 0);
}

static void
score_cover(Term *term, BallId ball)
{
	Score *score = (Score *) term;

	if (score->scores[ball] > 0)
	{
		score->scores[ball] = -score->scores[ball];
		score->ncovered++;
	}
}

static void
score_uncover(Term *term, BallId ball)
{
	Score *score = (Score *) term;

	if (score->scores[ball] < 0)
	{
		score->scores[ball] = -score->scores[ball];
		score->ncovered--;
	}
}

static void
score_uncover_all(Term *term)
{
	const Score *score = (Score *) term;

	for (BallId ball = 0; score->ncovered > 0; ball++)
		score_uncover(term, ball);
}

static double
score_volume(Term *term)
{
	const Score *score = (Score *) term;
	Sum volume = {0};

	for (BallId ball = 0; ball < score->count; ball++)
	{
		if (score->scores[ball] < 0)
			sum_add(&volume, -score->scores[ball]);
	}
	return sum_value(&volume);
}

static double
score_worth(Term *term, BallId ball)
{
	return fabs(((Score *) term)->scores[ball]);
}

static double
score_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	Sum volume = {0};

	/* "uses" can overflow to infinity, and 0 times that is NaN. */
	for (BallId ball = 0; ball < nballs; ball++)
	{
		if (score_worth(term, ball) > 0)
			sum_add(&volume,
					score_worth(term, ball) * (uses != NULL ? uses[ball] : 1));
	}
	return sum_value(&volume);
}

static uint32
score_hash(Term *term, BallId ball)
{
	double value = score_worth(term, ball);

	return hash_bytes((const uint8 *) &value, sizeof(value));
}

static bool
score_are_twins(Term *term, BallId a, BallId b)
{
	return score_worth(term, a) == score_worth(term, b);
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
								.truncate = score_truncate,
								.gain = score_gain,
								.cover = score_cover,
								.uncover = score_uncover,
								.uncover_all = score_uncover_all,
								.volume = score_volume,
								.total = score_total,
								.hash = score_hash,
								.are_twins = score_are_twins,
								.worth = score_worth};
	Score *score = arena_new(arena, Score);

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
