/*
 * term.h
 *		What a kind of assignment implements.
 *
 * A term passes through three stages.  A TermSpec is what the user wrote.  A
 * BoundTerm has its names resolved against the columns of a query; it never
 * changes, so a query pays for it once.  A Term holds balls, and knows which
 * of them are covered.  Each kind extends the last two structs.
 */
#ifndef VOLDIV_TERM_H
#define VOLDIV_TERM_H

#include "core/arena.h"
#include "core/columns.h"
#include "measure/assignment.h"

/* Balls are numbered from 0, in the order in which their rows were added. */
typedef uint32 BallId;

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
	/* Append the row's ball.  A row of NULLs has an empty one. */
	void (*add)(Term *term, const Row *row);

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

	/* Twins are balls that always gain the same while neither is covered. */
	uint32 (*hash)(Term *term, BallId ball);
	bool (*are_twins)(Term *term, BallId a, BallId b);
} TermOps;

/* How the ball of an answer relates to the balls of parts of that answer. */
typedef enum Division
{
	DIVIDES_DISJOINTLY, /* it is their union, and they never overlap */
	DIVIDES_WITH_OVERLAP,
	DIVIDES_BY_PREFIX, /* see hierarchy.h */
	INDIVISIBLE
} Division;

typedef struct Kind
{
	const char *name;
	int takes; /* TAKES_ flags */
	Division division;

	/*
	 * "tables" are the OIDs of the query's tables.  The result is allocated in
	 * the arena, whose context is current.
	 */
	BoundTerm *(*bind)(const TermSpec *spec, const Columns *columns,
					   List *tables, Arena *arena);

	/* Sets "ops"; the caller fills in the rest of struct Term. */
	Term *(*create)(const BoundTerm *bound, Arena *arena);
} Kind;

extern const Kind elem_kind;
extern const Kind pos_kind;
extern const Kind set_kind;
extern const Kind hierarchy_kind;
extern const Kind provenance_kind;
extern const Kind ball_kind;
extern const Kind gaussian_kind;
extern const Kind score_kind;

extern void bind_columns(BoundTerm *bound, const TermSpec *spec,
						 const Columns *columns,
						 bool (*by_default)(const ValueType *type));

#endif
