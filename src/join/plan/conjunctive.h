/*
 * conjunctive.h
 *		A conjunctive query: atoms over variables.
 */
#ifndef VOLDIV_CONJUNCTIVE_H
#define VOLDIV_CONJUNCTIVE_H

#include "query/user_query.h"

#define MAX_ATOMS 100
#define NONE (-1)

/* Whatever a relation has a column for.  Its values are numbered. */
typedef struct Variable
{
	ValueType type;	   /* under whose equality they are numbered */
	bool is_widened;   /* integers of several sizes, all held as int8 */
	bool is_as_stored; /* a bytea that wraps a datum, toasted or not */
} Variable;

/* Something that is read from an atom: a join key, or a plain column. */
typedef struct Field
{
	Expr *expr;
	int variable; /* two keys can have the same one */
	bool is_key;
} Field;

typedef struct Atom
{
	int rtindex;
	bool is_silent; /* adds nothing to an answer or its provenance */
	List *filters;
	List *fields;	 /* the keys come first */
	Bitmapset *keys; /* their variables, each in another atom too */
} Atom;

/*
 * An expression that we evaluate.  Its Var number i stands for inputs[i - 1].
 */
typedef struct Formula
{
	Expr *expr;
	List *inputs; /* variables */
	List *types;  /* of the Vars */
} Formula;

/*
 * A column of the answer.  It is the join variable itself wherever it can be,
 * which is what makes a query free-connex.  Where values can be equal without
 * being the same, as 1.0 and 1.00 are, "spelling" tells them apart.
 */
typedef struct Output
{
	int atom;
	int variable;
	int spelling;	  /* a variable, or NONE */
	Formula *formula; /* NULL if the atom's fields say it all */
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
	Query *tree; /* flattened */
	int natoms;
	Atom *atoms;
	List *variables;
	Output *outputs;  /* by column */
	List *conditions; /* Formulas across atoms that are not equalities */
	List *order;	  /* SortKeys */
} ConjunctiveQuery;

extern Query *cq_atom_query(const ConjunctiveQuery *cq, int atom);
extern int cq_add_variable(ConjunctiveQuery *cq, const ValueType *type);

static inline Variable *
cq_variable(const ConjunctiveQuery *cq, int variable)
{
	return list_nth(cq->variables, variable);
}

static inline RangeTblEntry *
cq_entry(const ConjunctiveQuery *cq, int atom)
{
	return list_nth(cq->tree->rtable, cq->atoms[atom].rtindex - 1);
}

#define foreach_member(member, set)                                            \
	for (int(member) = bms_next_member(set, -1); (member) >= 0;                \
		 (member) = bms_next_member(set, member))

#endif
