/*
 * term.h
 *		What a kind of assignment implements.
 *
 * A term passes through three stages.  A TermSpec is what the user wrote.  A
 * BoundTerm has its names resolved against the columns of a query; it never
 * changes, so a query pays for it once.  A Term holds balls, and knows which
 * of them are covered.  Each kind extends the last two structs.
 *
 * Code outside a kind's own file never asks which kind it has.  It goes by what
 * struct Kind declares, and by the operations in TermOps.
 */
#ifndef VOLDIV_TERM_H
#define VOLDIV_TERM_H

#include "nodes/pg_list.h"

#include "core/arena.h"
#include "core/rows/columns.h"
#include "core/types/json.h"

#define MAX_TERMS 256
#define MAX_SAMPLES (1 << 20)

/* The arguments that a kind takes. */
#define TAKES_COLUMNS 0x01
#define TAKES_WEIGHTS 0x02		 /* an object of numbers */
#define TAKES_VALUE_WEIGHTS 0x04 /* ... or of objects of numbers */
#define TAKES_DECAY 0x08
#define TAKES_RADIUS 0x10
#define TAKES_WIDTH 0x20
#define TAKES_UNIT 0x40
#define TAKES_SCORE 0x80
#define TAKES_SAMPLES 0x100
#define TAKES_HALF 0x400

#define DEFAULT_HALF 60

/* Arguments that the kind does not take have their defaults. */
typedef struct TermSpec
{
	const struct Kind *kind;
	double factor;
	List *columns;	/* names; NIL for the kind's default */
	Jsonb *weights; /* or NULL; its numbers are finite and not negative */
	double decay;
	double scale; /* radius or width */
	double half;  /* how many rows come before the one that scores 1/2 */
	bool unit;
	int samples; /* 0 for the default */
} TermSpec;

/* Balls are numbered from 0, in the order in which their rows were added. */
typedef uint32 BallId;

/* The things of a discrete term are numbered too: see coverage.h. */
typedef uint32 ThingId;

/* Under DIVIDES_BY_PREFIX, a prefix is a thing or one of these. */
#define PREFIX_UNSEEN NO_ID /* in no ball so far, nor is any longer one */
#define PREFIX_EMPTY (NO_ID - 1)
#define PREFIX_ENDED (NO_ID - 2) /* by a NULL */

struct Unread; /* see unread.h */

typedef struct BoundTerm
{
	const TermSpec *spec;
	int ncolumns;
	int *columns; /* the ones it reads, in its own order */
} BoundTerm;

typedef struct Term
{
	const struct TermOps *ops;
	const BoundTerm *bound;
	double factor; /* applied by the measure, never by the term */
	Arena *arena;

	/*
	 * Gains and volumes are approximate, and the gains need not add up to the
	 * volume exactly.  Adding a ball can set this.
	 */
	bool is_estimate;

	/*
	 * Where gains are costly: an upper bound on one, else NULL.  It need be no
	 * tighter than it takes to fall below "needed".
	 */
	double (*ceiling)(struct Term *term, BallId ball, double needed);
} Term;

/*
 * Any of these may be called in a short-lived memory context, and may leak
 * into it.  Rows can be added at any time, also after some balls are covered.
 */
typedef struct TermOps
{
	/* Append the row's ball.  A row of NULLs has an empty one, unless... */
	void (*add)(Term *term, const Row *row);

	/* ... the kind has this way to append an empty ball. */
	void (*add_empty)(Term *term);

	/* Drop the balls from "count" on.  None of them may be covered. */
	void (*truncate)(Term *term, BallId count);

	/*
	 * What covering the ball would add.  It depends only on the ball and on
	 * which balls are covered, and never rises when another is covered.
	 */
	double (*gain)(Term *term, BallId ball);

	/* A ball is covered at most once, and can be uncovered in any order. */
	void (*cover)(Term *term, BallId ball);
	void (*uncover)(Term *term, BallId ball);
	void (*uncover_all)(Term *term);

	/* The volume of the covered balls, in whatever order they were covered. */
	double (*volume)(Term *term);

	/*
	 * The volume of the first "nballs" balls, whatever is covered.  Ball b
	 * stands for uses[b] answers, or for one if "uses" is NULL.
	 */
	double (*total)(Term *term, BallId nballs, const double *uses,
					Arena *arena);

	/*
	 * Twins are balls that always gain the same while neither is covered, or,
	 * where rows were added in the query's order, the earlier one no less.
	 */
	uint32 (*hash)(Term *term, BallId ball);
	bool (*are_twins)(Term *term, BallId a, BallId b);

	/* FORM_MODULAR only: what the ball gains while it is not covered. */
	double (*worth)(Term *term, BallId ball);

	/*
	 * DIVIDES_BY_PREFIX only: the most that a value of this level can gain, and
	 * does after PREFIX_UNSEEN; infinity where that depends on the value.
	 */
	double (*level_weight)(const Term *term, int level);

	/*
	 * DIVIDES_BY_PREFIX only: extend a prefix by its value at this level, and
	 * return the gain of the longer one.  No ball need have it yet.
	 */
	double (*descend)(Term *term, ThingId *prefix, int level, Datum value,
					  bool isnull);
} TermOps;

/* What callers may assume of a term, beyond what TermOps promises. */
typedef enum Form
{
	FORM_GENERAL, /* nothing; a gain may be costly, and less exact than a sum */
	FORM_DISCRETE, /* it is a Coverage: a ball is a set of weighted things */
	FORM_MODULAR   /* each answer gains a number of its own, whatever is covered
					*/
} Form;

/*
 * How the ball of a row follows from the balls of its parts, a part being the
 * row with NULL in some columns.  This decides what the join path can do.
 */
typedef enum Division
{
	/* It does not, so the term's columns must come from one table. */
	INDIVISIBLE,

	/* It is their union, and each thing has one column: Thing.lexicon. */
	DIVIDES_DISJOINTLY,

	/* It is their union, but two parts can have the same thing. */
	DIVIDES_WITH_OVERLAP,

	/* It has a thing for each prefix of the columns: see TermOps.descend. */
	DIVIDES_BY_PREFIX
} Division;

/*
 * How a kind that depends on the data gets to know its population: all answers
 * of the query, or all rows of the group.  It sees them before it makes any
 * ball.  From then on it is a kind like any other: a ball follows from its row
 * alone, also for a row that was not among them, such as a given answer.
 *
 * "add" may be called in a short-lived memory context, and may leak into it.
 */
typedef struct SurveyOps
{
	void *(*begin)(const BoundTerm *bound, Arena *arena);

	/* Neither the order of the rows nor repeats may change the outcome. */
	void (*add)(void *survey, const Row *row);

	/*
	 * A copy of the bound term with what was learnt, for Kind.create.  It is
	 * allocated in the arena, whose context is current.  There may have been
	 * no rows.
	 */
	BoundTerm *(*finish)(void *survey);

	/* It matters how many answers have the same values in its columns. */
	bool counts_answers;
} SurveyOps;

/* What the j-th ball that covers a thing gains: see discount.c. */
typedef enum Discount
{
	DISCOUNT_GEOMETRIC,	  /* weight * decay ^ (j - 1) */
	DISCOUNT_ODD_DIVISORS /* weight / (2j - 1) */
} Discount;

typedef struct Kind
{
	const char *name;
	int takes; /* TAKES_ flags */
	Form form;
	Division division; /* all but INDIVISIBLE need FORM_DISCRETE */
	Discount discount; /* FORM_DISCRETE only */

	/* A ball has one thing for each value that is not NULL, in column order. */
	bool has_thing_per_value;

	/* A ball is made from the row's origins, rather than from its columns. */
	bool reads_origins;

	/* A ball is made from the row's place in the query's order. */
	bool reads_place;

	/* "add" refuses no value, as it might a negative score. */
	bool takes_any_value;

	/*
	 * "tables" are the OIDs of the query's tables.  The result is allocated in
	 * the arena, whose context is current.
	 */
	BoundTerm *(*bind)(const TermSpec *spec, const Columns *columns,
					   List *tables, Arena *arena);

	/*
	 * Optional, for an INDIVISIBLE kind whose terms are just the sum of their
	 * columns: a palloc'd copy of the term, for the caller to give fewer.
	 */
	BoundTerm *(*copy_to_narrow)(const BoundTerm *bound);

	/* NULL unless balls depend on the data.  Not with has_thing_per_value. */
	const SurveyOps *survey;

	/* Sets "ops"; the caller fills in the rest of struct Term. */
	Term *(*create)(const BoundTerm *bound, Arena *arena);

	/*
	 * At least what TermOps.gain would say of a row that is yet to be read, to
	 * the last bit; perhaps infinity.  A kind that has this also promises that
	 * a ball follows from its row alone.  Without it, every row is kept.
	 */
	double (*unread_gain)(Term *term, struct Unread *unread);
} Kind;

extern void bind_columns(BoundTerm *bound, const TermSpec *spec,
						 const Columns *columns,
						 bool (*by_default)(const ValueType *type));

static inline const Kind *
kind_of(const Term *term)
{
	return term->bound->spec->kind;
}

/* Can a ball still gain when one just like it is covered? */
static inline bool
repeats_gain(const TermSpec *spec)
{
	return spec->decay > 0 || spec->kind->discount != DISCOUNT_GEOMETRIC ||
		   spec->kind->form == FORM_MODULAR;
}

#endif
