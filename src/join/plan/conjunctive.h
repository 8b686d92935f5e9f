/*
 * conjunctive.h
 *		A conjunctive query: atoms over variables.
 */
#ifndef VOLDIV_CONJUNCTIVE_H
#define VOLDIV_CONJUNCTIVE_H

#include "query/user_query.h"

#define MAX_ATOMS 100
#define NONE (-1)

/* From cq_atom_of(). */
#define SEVERAL (-2)

/* Whatever a relation has a column for.  Its values are numbered. */
typedef struct Variable
{
	ValueType type;	   /* under whose equality they are numbered */
	bool is_widened;   /* integers of several sizes, all held as int8 */
	bool is_as_stored; /* a bytea that wraps a datum, toasted or not */
} Variable;

typedef enum FieldRole
{
	FIELD_COLUMN,
	FIELD_KEY,			/* a row that has NULL here joins nothing */
	FIELD_NULLABLE_KEY, /* what an outer join or NOT EXISTS looks up */

	/*
	 * As FIELD_KEY, but it only decides which rows match.  In a padding row its
	 * variable has another value than its expression would.
	 */
	FIELD_MATCH_KEY,

	/* A filter that comes after the outer join, and so has padding rows too. */
	FIELD_TEST
} FieldRole;

/* Something that is read from an atom. */
typedef struct Field
{
	Expr *expr;
	int variable; /* two keys can have the same one */
	FieldRole role;
} Field;

typedef struct Atom
{
	Node *from;			/* its item */
	Bitmapset *entries; /* of the range table, in that */
	bool is_silent;		/* adds nothing to an answer or its provenance */
	List *filters;
	List *fields;	 /* the keys come first */
	Bitmapset *keys; /* their variables, each in another atom too */

	/* For outer joins: see read/padding.c. */
	int side;	/* 0 unless it is nullable */
	int anchor; /* the atom whose rows it is padded for; NONE if no one atom */
	Bitmapset *match; /* the variables on which it matches those */
} Atom;

/*
 * An expression that we evaluate.  Its Var number i stands for inputs[i - 1].
 * For NOT EXISTS there is none: it holds unless an atom has the inputs' values.
 */
typedef struct Formula
{
	Expr *expr;
	List *inputs;	  /* variables */
	List *types;	  /* of the Vars */
	int negated_atom; /* if "expr" is NULL */
} Formula;

/*
 * A column of the answer.  It is the join variable itself wherever it can be,
 * which is what makes a query free-connex.  Where values can be equal without
 * being the same, as 1.0 and 1.00 are, "spelling" tells them apart.
 *
 * A "combined" column is computed from several atoms.  No table has its
 * variable, and its formula is evaluated only on complete answers.
 */
typedef struct Output
{
	int atom; /* SEVERAL if it is combined */
	int variable;
	int spelling;	  /* a variable, or NONE */
	Formula *formula; /* NULL if the atom's fields say it all */
	List *summands;	  /* if it is combined, and a score */
} Output;

/* An item of ORDER BY.  Its variable tells apart whatever is not the same. */
typedef struct SortKey
{
	Output value;
	int column;	  /* of the answer, if it is one of those; else NONE */
	Oid ordering; /* a "<" or ">" operator */
	Oid collation;
	bool nulls_first;
} SortKey;

typedef struct ConjunctiveQuery
{
	const UserQuery *query;
	Query *tree;	   /* flattened */
	List *shared_ctes; /* of the tree: see shared_results.c */
	int natoms;
	int nnegated; /* atoms of NOT EXISTS, which follow those and join nothing */
	Atom *atoms;
	List *nullable; /* atoms, each after its anchor */
	List *variables;
	Output *outputs;			/* by column */
	Bitmapset *combined;		/* columns */
	Bitmapset *sums;			/* those of them that are scores */
	Bitmapset *combined_inputs; /* the variables that they all read */
	List *conditions; /* Formulas across atoms that are not equalities */
	List *order;	  /* SortKeys */
} ConjunctiveQuery;

extern Query *cq_atom_query(const ConjunctiveQuery *cq, int atom);
extern Query *cq_unmatched_query(const ConjunctiveQuery *cq, int atom);
extern int cq_add_variable(ConjunctiveQuery *cq, const ValueType *type);
extern int cq_add_field(ConjunctiveQuery *cq, int atom, Expr *expr,
						const ValueType *type, FieldRole role);
extern int cq_atom_of(const ConjunctiveQuery *cq, Node *expr);

static inline bool
field_rejects_null(const Field *field)
{
	return field->role == FIELD_KEY || field->role == FIELD_MATCH_KEY;
}

/* Could it be other than NULL in a row whose columns all are? */
static inline bool
field_outlives_nulls(const Field *field)
{
	return !field_rejects_null(field) && !IsA(field->expr, Var);
}

static inline Variable *
cq_variable(const ConjunctiveQuery *cq, int variable)
{
	return list_nth(cq->variables, variable);
}

/* Its first, if it has several. */
static inline RangeTblEntry *
cq_entry(const ConjunctiveQuery *cq, int atom)
{
	return list_nth(cq->tree->rtable,
					bms_next_member(cq->atoms[atom].entries, -1) - 1);
}

#define foreach_member(member, set)                                            \
	for (int(member) = bms_next_member(set, -1); (member) >= 0;                \
		 (member) = bms_next_member(set, member))

#endif
