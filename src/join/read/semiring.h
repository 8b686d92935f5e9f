/*
 * semiring.h
 *		The bottom-up pass over a join tree, for any semiring.
 */
#ifndef VOLDIV_SEMIRING_H
#define VOLDIV_SEMIRING_H

#include "nodes/pg_list.h"

#include "core/arena.h"

/*
 * The tuples of one node of a join tree, as far as joining goes.  Those that
 * agree on the variables shared with the parent are a group.
 */
typedef struct TreeRelation
{
	int node;
	List *children; /* TreeRelations */
	uint32 count;
	uint32 ngroups; /* 1 at the root; a group can be empty */
	uint32 *groups; /* by tuple */
	uint32 *joins;	/* by tuple of the parent, its group here, or NO_ID */
} TreeRelation;

typedef union Annotation
{
	double number;
	uint32 gate;  /* see circuit.h */
	uint64 count; /* 0 or 1 for a Boolean; otherwise see count.c */
} Annotation;

typedef struct Semiring Semiring;

/* An instance extends this struct with whatever its functions need. */
struct Semiring
{
	Annotation zero;
	Annotation (*plus)(Semiring *semiring, Annotation a, Annotation b);
	Annotation (*times)(Semiring *semiring, Annotation a, Annotation b);

	/* The annotation of a tuple by itself. */
	Annotation (*own)(Semiring *semiring, int node, uint32 tuple);

	/* Optional: sees each finished relation.  The arrays do not last. */
	void (*finish)(Semiring *semiring, const TreeRelation *relation,
				   const Annotation *tuples, const Annotation *groups);
};

extern Annotation semiring_pass(Semiring *semiring, const TreeRelation *root,
								Arena *arena);

/* For the max-plus semiring and that of the real numbers. */
extern Annotation number_one(Semiring *semiring, int node, uint32 tuple);
extern Annotation number_max(Semiring *semiring, Annotation a, Annotation b);
extern Annotation number_sum(Semiring *semiring, Annotation a, Annotation b);
extern Annotation number_product(Semiring *semiring, Annotation a,
								 Annotation b);
extern double *annotation_numbers(const Annotation *annotations, uint32 count,
								  Arena *arena);

#endif
