/*
 * outer_joins.c
 *		The conditions of outer joins, as keys and filters.
 *
 * read/padding.c makes an outer join inner, by giving the nullable side a row
 * for each value of the keys that has no match.  So the keys alone must decide
 * what matches.  In
 *
 *		a LEFT JOIN b ON b.k = a.k AND b.x > 0 AND a.y > 0
 *
 * b.x > 0 is a filter of b.  a.y > 0 cannot be one of a, and becomes a second
 * key, for which every row of b has "true".
 *
 * If a side has several atoms, they must be an acyclic join, and only one of
 * them, its "head", may be compared with the rest of the query.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/plan/gyo.h"
#include "join/plan/keys.h"
#include "join/plan/outer_joins.h"

static const char *
refuse(const ConjunctiveQuery *cq, int atom, const char *problem)
{
	return psprintf("the outer join to \"%s\" %s",
					cq_entry(cq, atom)->eref->aliasname, problem);
}

static Bitmapset *
atoms_of_side(const ConjunctiveQuery *cq, int side)
{
	Bitmapset *atoms = NULL;

	for (int i = 0; i < cq->natoms; i++)
	{
		if (cq->atoms[i].side == side)
			atoms = bms_add_member(atoms, i);
	}
	return atoms;
}

/*
 * Between two atoms of the side, a padding row has NULL for a key.  That is
 * right for a column, which can thus be its own key.
 */
static Operand
inner_operand(int atom, Expr *expr)
{
	return (Operand){
		atom, IsA(without_relabeling(expr), Var) ? FIELD_KEY : FIELD_MATCH_KEY};
}

/* "compared" gets the side's atom if the other operand is from outside. */
static bool
read_match(const ConjunctiveQuery *cq, int side, Node *conjunct, List **keys,
		   Bitmapset **compared)
{
	const OpExpr *clause = (OpExpr *) conjunct;
	Operand operands[2];

	if (!IsA(conjunct, OpExpr) || list_length(clause->args) != 2)
		return false;
	for (int i = 0; i < 2; i++)
	{
		int atom = cq_atom_of(cq, list_nth(clause->args, i));

		if (atom < 0 || cq->atoms[atom].side > side)
			return false;
		operands[i] = cq->atoms[atom].side < side
						  ? (Operand){atom, FIELD_NULLABLE_KEY}
						  : inner_operand(atom, list_nth(clause->args, i));
	}
	for (int i = 0; i < 2; i++)
	{
		if (operands[1 - i].role != FIELD_NULLABLE_KEY)
			continue;
		if (operands[i].role == FIELD_NULLABLE_KEY)
			return false;
		operands[i].role = FIELD_MATCH_KEY;
		*compared = bms_add_member(*compared, operands[i].atom);
	}
	return keys_equate(keys, clause, operands[0], operands[1]);
}

/*
 * Read a nullable side's conjuncts, and add its head to cq->nullable.  Returns
 * why it cannot be padded, or NULL.
 */
const char *
outer_join_read(ConjunctiveQuery *cq, int side, List *conjuncts, List **keys)
{
	Bitmapset *atoms = atoms_of_side(cq, side);
	int head = bms_next_member(atoms, -1);
	Bitmapset *compared = NULL;
	List *tests = NIL;
	ListCell *cell;

	foreach(cell, conjuncts)
	{
		Node *conjunct = lfirst(cell);
		int atom = cq_atom_of(cq, conjunct);

		CHECK_FOR_INTERRUPTS();
		if (atom == NONE)
			atom = head;
		if (atom != SEVERAL && cq->atoms[atom].side == side)
			cq->atoms[atom].filters =
				lappend(cq->atoms[atom].filters, conjunct);
		else if (atom != SEVERAL && cq->atoms[atom].side < side)
			tests = lappend(tests, conjunct);
		else if (!read_match(cq, side, conjunct, keys, &compared))
			return refuse(
				cq, head,
				"has a condition across tables that is not an equality with its nullable side; if unmatched rows are not wanted, use an inner join");
	}
	if (compared != NULL && !bms_get_singleton_member(compared, &head))
		return refuse(
			cq, head,
			"compares several tables of its nullable side with the others; make that side a MATERIALIZED WITH query");

	foreach(cell, tests)
		keys_require(keys, lfirst(cell), cq_atom_of(cq, lfirst(cell)), head);
	cq->nullable = lappend_int(cq->nullable, head);
	return NULL;
}

/* Those of its keys that the conditions of its own side have made. */
static Bitmapset *
matching_variables(const Atom *atom)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach(cell, atom->fields)
	{
		const Field *field = lfirst(cell);

		if (field_rejects_null(field))
			variables = bms_add_member(variables, field->variable);
	}
	return variables;
}

/* Whether two keys of a row agree is decided as it is read, which is early. */
static bool
has_late_agreement(const Atom *atom)
{
	Bitmapset *seen = matching_variables(atom);
	ListCell *cell;

	foreach(cell, atom->fields)
	{
		const Field *field = lfirst(cell);

		if (field->role != FIELD_NULLABLE_KEY)
			continue;
		if (bms_is_member(field->variable, seen))
			return true;
		seen = bms_add_member(seen, field->variable);
	}
	return false;
}

/* Any earlier atom will do that has all the variables to match. */
static void
anchor_head(ConjunctiveQuery *cq, Atom *head)
{
	Bitmapset *outside = NULL;

	for (int i = 0; cq->atoms[i].side < head->side; i++)
		outside = bms_add_members(outside, cq->atoms[i].keys);
	head->match = bms_int_members(matching_variables(head), outside);
	head->anchor = NONE;
	for (int i = 0; cq->atoms[i].side < head->side && head->anchor == NONE; i++)
	{
		if (bms_is_subset(head->match, cq->atoms[i].keys))
			head->anchor = i;
	}
}

/* List the side's atoms from this one down; false if one hangs by no key. */
static bool
anchor_below(ConjunctiveQuery *cq, const Gyo *gyo, int first, int atom)
{
	check_stack_depth();
	cq->nullable = lappend_int(cq->nullable, atom);
	for (int edge = 0; edge < list_length(gyo->edges); edge++)
	{
		Atom *below = &cq->atoms[first + edge];

		if (gyo->hosts[edge] != atom - first)
			continue;
		below->anchor = atom;
		below->match = bms_intersect(list_nth(gyo->edges, edge),
									 list_nth(gyo->edges, atom - first));
		if (bms_is_empty(below->match) ||
			!anchor_below(cq, gyo, first, first + edge))
			return false;
	}
	return true;
}

/*
 * Once keys have their variables, give each nullable atom its anchor.  Returns
 * why one cannot have any, or NULL.
 */
const char *
outer_joins_find_anchors(ConjunctiveQuery *cq)
{
	List *heads = cq->nullable;
	ListCell *cell;

	cq->nullable = NIL;
	foreach(cell, heads)
	{
		int head = lfirst_int(cell);
		Bitmapset *atoms = atoms_of_side(cq, cq->atoms[head].side);
		int first = bms_next_member(atoms, -1);
		List *edges = NIL;
		Gyo gyo;

		foreach_member(atom, atoms)
		{
			if (has_late_agreement(&cq->atoms[atom]))
				return refuse(
					cq, atom,
					"has expressions that WHERE makes equal to each other; compare them directly");
			edges = lappend(edges, matching_variables(&cq->atoms[atom]));
		}
		anchor_head(cq, &cq->atoms[head]);
		gyo = gyo_begin(edges);
		gyo_reduce(&gyo, NULL, bms_make_singleton(head - first));
		if (bms_num_members(gyo.remaining) > 1 ||
			!anchor_below(cq, &gyo, first, head))
			return refuse(
				cq, head,
				"has a cycle or a cross join on its nullable side; make that side a MATERIALIZED WITH query");
	}
	return NULL;
}
