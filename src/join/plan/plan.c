/*
 * plan.c
 *		A join tree for a query, and what each node does for an assignment.
 *
 * Every atom is a node.  A cyclic query gets the bags of a decomposition as
 * further nodes, which makes it acyclic.  Ears are then removed in two rounds.
 * The first spares whatever the answer needs, and what it removes is the bottom
 * of the tree.  In
 *
 *		SELECT r.a, r.b FROM r, s WHERE r.c = s.c
 *
 * s goes in the first round, and r is kept with the variables a and b.  If the
 * kept nodes are joined only on variables of the answer, as here, the tree is
 * free-connex.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "optimizer/optimizer.h"

#include "join/plan/decompose.h"
#include "join/plan/formulas.h"
#include "join/plan/gyo.h"
#include "join/plan/plan.h"
#include "join/plan/recognize.h"
#include "join/plan/summands.h"

typedef struct Planner
{
	JoinPlan *plan;
	ConjunctiveQuery *cq;
	Bitmapset *needed; /* variables of the answer, and inputs across atoms */
	Bitmapset *tied;   /* columns that must come from their own atom's node */
	Bitmapset *pinned; /* the atoms of those */
	List *edges;	   /* the keys of each atom, then the bags */
	Gyo gyo;
	Bitmapset *kept; /* edges */
	int *node_of;	 /* by edge */
} Planner;

/* The one atom that a term's columns come from, or NONE; SEVERAL for a sum. */
static int
atom_of_term(const ConjunctiveQuery *cq, const BoundTerm *term)
{
	int atom = NONE;

	for (int i = 0; i < term->ncolumns; i++)
	{
		if (i > 0 && cq->outputs[term->columns[i]].atom != atom)
			return NONE;
		atom = cq->outputs[term->columns[i]].atom;
	}
	return atom;
}

static const Binding *
split_by_atom(const ConjunctiveQuery *cq, const Binding *binding)
{
	int *atoms = palloc(binding->columns->count * sizeof(int));

	for (int i = 0; i < binding->columns->count; i++)
		atoms[i] = cq->outputs[i].atom;
	return binding_split(binding, atoms);
}

static const char *
tie_columns(Planner *planner)
{
	const Binding *binding = planner->plan->binding;
	const ConjunctiveQuery *cq = planner->cq;

	for (int i = 0; i < binding->nterms; i++)
	{
		const BoundTerm *term = binding->terms[i];
		Division division = term->spec->kind->division;
		const SurveyOps *survey = term->spec->kind->survey;
		bool in_one_atom = atom_of_term(cq, term) != NONE;

		/* Live tuples show which values the answers have, and no more. */
		if (survey != NULL && (survey->counts_answers || cq->conditions != NIL))
			return psprintf(
				"%s is measured against all the answers%s",
				term->spec->kind->name,
				survey->counts_answers
					? ""
					: ", and a condition across tables hides which those are");
		if (atom_of_term(cq, term) == SEVERAL)
			continue;
		if (division == INDIVISIBLE && !in_one_atom)
			return psprintf("the columns of %s come from several tables",
							term->spec->kind->name);
		if (!in_one_atom ||
			(division != INDIVISIBLE && division != DIVIDES_BY_PREFIX))
			continue;
		for (int j = 0; j < term->ncolumns; j++)
			planner->tied = bms_add_member(planner->tied, term->columns[j]);
	}

	for (int i = 0; i < binding->columns->count; i++)
	{
		if (cq->outputs[i].formula != NULL && !bms_is_member(i, cq->combined))
			planner->tied = bms_add_member(planner->tied, i);
		if (bms_is_member(i, planner->tied))
			planner->pinned =
				bms_add_member(planner->pinned, cq->outputs[i].atom);
	}
	return NULL;
}

/* The needed variables that an atom has. */
static Bitmapset *
needed_of_atom(const Planner *planner, int atom)
{
	const ConjunctiveQuery *cq = planner->cq;
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach(cell, cq->atoms[atom].fields)
		variables =
			bms_add_member(variables, ((Field *) lfirst(cell))->variable);
	for (int i = 0; i < cq->query->columns->count; i++)
	{
		if (cq->outputs[i].atom == atom)
			variables = bms_add_member(variables, cq->outputs[i].variable);
	}
	return bms_int_members(variables, planner->needed);
}

static void
find_needs(Planner *planner)
{
	const ConjunctiveQuery *cq = planner->cq;
	JoinPlan *plan = planner->plan;
	ListCell *condition;

	for (int i = 0; i < cq->query->columns->count; i++)
	{
		if (!bms_is_member(i, cq->combined))
			plan->free = bms_add_member(plan->free, cq->outputs[i].variable);
	}
	planner->needed =
		bms_join(planner->needed, bms_union(plan->free, cq->combined_inputs));
	foreach(condition, cq->conditions)
		planner->needed =
			formula_add_inputs(planner->needed, lfirst(condition));

	for (int i = 0; i < cq->natoms; i++)
	{
		planner->edges = lappend(planner->edges, cq->atoms[i].keys);
		if (!bms_is_subset(needed_of_atom(planner, i), cq->atoms[i].keys))
			planner->pinned = bms_add_member(planner->pinned, i);
	}
}

/* A summand is evaluated on the tuples of its own atom. */
static void
pin_summands(Planner *planner)
{
	ListCell *cell;

	foreach_member(column, planner->plan->cq->sums)
	{
		foreach(cell, planner->plan->cq->outputs[column].summands)
		{
			const Summand *summand = lfirst(cell);

			if (summand->atom != NONE)
				planner->pinned =
					bms_add_member(planner->pinned, summand->atom);
			planner->needed =
				formula_add_inputs(planner->needed, summand->formula);
		}
	}
}

/* Will any node that has the key's variable do?  Else it takes its atom's. */
static bool
is_sorted_anywhere(const Planner *planner, const SortKey *key)
{
	return bms_is_member(key->value.variable, planner->needed);
}

static void
pin_sort_keys(Planner *planner)
{
	ListCell *cell;

	foreach(cell, planner->cq->order)
	{
		const SortKey *key = lfirst(cell);

		if (!is_sorted_anywhere(planner, key))
			planner->pinned = bms_add_member(planner->pinned, key->value.atom);
	}
}

/* Decompose what is left once the ears are gone, with "on_top" on top. */
static bool
decompose_cycles(const Planner *planner, const Bitmapset *on_top,
				 Decomposition *result)
{
	Gyo gyo = gyo_begin(planner->edges);

	gyo_reduce(&gyo, on_top, NULL);
	if (bms_num_members(gyo.remaining) > 1)
		return decompose(gyo_residue(&gyo, on_top), on_top, result);
	*result = (Decomposition){NIL, 1};
	return true;
}

/*
 * A free-connex decomposition makes everything simpler, so we take one if it is
 * no wider.  For provenance we take one even if it is.
 */
static const char *
add_bags(Planner *planner)
{
	JoinPlan *plan = planner->plan;
	Bitmapset *on_top = bms_copy(planner->needed);
	Decomposition least;
	Decomposition connex;

	if (!decompose_cycles(planner, NULL, &least))
		return psprintf("the cycles of the query have more than %d variables",
						MAX_VERTICES);

	foreach_member(atom, planner->pinned)
		on_top = bms_add_members(on_top, planner->cq->atoms[atom].keys);
	if (least.bags != NIL && decompose_cycles(planner, on_top, &connex) &&
		(connex.width <= least.width ||
		 (plan->binding->needs_provenance && bms_equal(on_top, plan->free))))
		least = connex;

	plan->width = least.width;
	planner->edges = list_concat(planner->edges, least.bags);
	return NULL;
}

static bool
are_neighbors(const Planner *planner, int a, int b)
{
	return planner->gyo.hosts[a] == b || planner->gyo.hosts[b] == a;
}

static Bitmapset *
shared_by(const Planner *planner, int a, int b)
{
	return bms_intersect(list_nth(planner->edges, a),
						 list_nth(planner->edges, b));
}

/*
 * Provenance below a free variable is the same for all tuples with its value.
 * As a kept node it is held once, rather than once for each of those tuples.
 */
static void
keep_for_provenance(Planner *planner, int host)
{
	check_stack_depth();
	for (int edge = 0; edge < list_length(planner->edges); edge++)
	{
		if (planner->gyo.hosts[edge] != host ||
			bms_is_member(edge, planner->kept) ||
			!bms_is_subset(shared_by(planner, edge, host), planner->plan->free))
			continue;
		planner->kept = bms_add_member(planner->kept, edge);
		keep_for_provenance(planner, edge);
	}
}

/* A kept edge that has this value, or NONE. */
static int
edge_with(const Planner *planner, const Output *value)
{
	foreach_member(edge, planner->kept)
	{
		if (edge == value->atom ||
			bms_is_member(value->variable, list_nth(planner->edges, edge)))
			return edge;
	}
	return NONE;
}

/* The first level of a hierarchy is best known first; else the first key. */
static int
choose_root(const Planner *planner)
{
	const Binding *binding = planner->plan->binding;
	const ConjunctiveQuery *cq = planner->cq;
	int root = NONE;

	for (int i = 0; i < binding->nterms && root == NONE; i++)
	{
		const BoundTerm *term = binding->terms[i];

		if (term->spec->kind->division == DIVIDES_BY_PREFIX &&
			term->ncolumns > 0)
			root = edge_with(planner, &cq->outputs[term->columns[0]]);
	}
	if (root == NONE && cq->order != NIL)
		root = edge_with(planner, &((SortKey *) linitial(cq->order))->value);
	return root != NONE ? root : bms_next_member(planner->kept, -1);
}

/* Number this edge, and in preorder all beyond it that are as kept as it is. */
static void
add_nodes(Planner *planner, int edge, int parent)
{
	JoinPlan *plan = planner->plan;
	int number = plan->nnodes++;
	JoinNode *node = &plan->nodes[number];

	check_stack_depth();
	planner->node_of[edge] = number;
	node->atom = edge < planner->cq->natoms ? edge : NONE;
	node->parent = parent;
	node->keys = list_nth(planner->edges, edge);
	if (parent != NONE)
		node->link = bms_intersect(node->keys, plan->nodes[parent].keys);

	for (int next = 0; next < list_length(planner->edges); next++)
	{
		if (planner->node_of[next] == NONE &&
			are_neighbors(planner, edge, next) &&
			bms_is_member(next, planner->kept) ==
				bms_is_member(edge, planner->kept))
			add_nodes(planner, next, number);
	}
}

static void
build_tree(Planner *planner)
{
	JoinPlan *plan = planner->plan;
	int nedges = list_length(planner->edges);
	Bitmapset *needed_edges;

	planner->gyo = gyo_begin(planner->edges);
	gyo_reduce(&planner->gyo, planner->needed, planner->pinned);
	needed_edges = bms_copy(planner->gyo.remaining);
	planner->kept = bms_copy(needed_edges);
	gyo_reduce(&planner->gyo, NULL, NULL);
	Assert(bms_num_members(planner->gyo.remaining) == 1);

	plan->nodes = palloc0(nedges * sizeof(JoinNode));
	planner->node_of = palloc(nedges * sizeof(int));
	for (int edge = 0; edge < nedges; edge++)
	{
		planner->node_of[edge] = NONE;
		if (plan->binding->needs_provenance &&
			bms_is_member(edge, needed_edges))
			keep_for_provenance(planner, edge);
	}

	add_nodes(planner, choose_root(planner), NONE);
	plan->nkept = plan->nnodes;
	for (int edge = 0; edge < nedges; edge++)
	{
		int host = planner->gyo.hosts[edge];

		if (planner->node_of[edge] == NONE &&
			bms_is_member(host, planner->kept))
			add_nodes(planner, edge, planner->node_of[host]);
	}
	for (int edge = planner->cq->natoms; edge < nedges; edge++)
		plan->bags = lappend_int(plan->bags, planner->node_of[edge]);
}

static void
assign_variables(const Planner *planner)
{
	JoinPlan *plan = planner->plan;

	plan->free_connex = true;
	for (int i = plan->nnodes - 1; i >= 0; i--)
	{
		JoinNode *node = &plan->nodes[i];

		if (i >= plan->nkept)
		{
			node->variables = node->keys;
			continue;
		}
		node->variables = bms_join(
			bms_add_members(node->variables, node->link),
			node->atom != NONE ? needed_of_atom(planner, node->atom)
							   : bms_intersect(node->keys, planner->needed));
		if (node->parent != NONE)
			plan->nodes[node->parent].variables = bms_add_members(
				plan->nodes[node->parent].variables, node->link);
		plan->free_connex &= bms_is_subset(node->variables, plan->free);
	}
}

/* All columns of one variable go to one node, so elem counts it once. */
static void
assign_columns(const Planner *planner)
{
	JoinPlan *plan = planner->plan;
	int ncolumns = plan->binding->columns->count;

	plan->owners = palloc(ncolumns * sizeof(int));
	for (int i = 0; i < ncolumns; i++)
	{
		const Output *output = &planner->cq->outputs[i];
		int owner = 0;

		plan->owners[i] = NONE;
		if (output->atom == SEVERAL)
			continue;
		if (bms_is_member(i, planner->tied))
			owner = planner->node_of[output->atom];
		while (!bms_is_member(output->variable, plan->nodes[owner].variables))
			owner++;
		plan->owners[i] = owner;
		plan->nodes[owner].owned = bms_add_member(plan->nodes[owner].owned, i);
	}
}

static void
assign_sort_keys(const Planner *planner)
{
	JoinPlan *plan = planner->plan;
	ListCell *cell;

	plan->sorted_at = palloc(list_length(planner->cq->order) * sizeof(int));
	foreach(cell, planner->cq->order)
	{
		const SortKey *key = lfirst(cell);
		int number = foreach_current_index(cell);
		int node = 0;

		if (!is_sorted_anywhere(planner, key))
			node = planner->node_of[key->value.atom];
		else
		{
			while (!bms_is_member(key->value.variable,
								  plan->nodes[node].variables))
				node++;
		}
		plan->sorted_at[number] = node;
		plan->nodes[node].sort_keys =
			bms_add_member(plan->nodes[node].sort_keys, number);
	}
}

/* A bag that has these variables, or NONE. */
static int
find_bag(const JoinPlan *plan, const Bitmapset *variables)
{
	ListCell *cell;

	foreach(cell, plan->bags)
	{
		if (bms_is_subset(variables, plan->nodes[lfirst_int(cell)].keys))
			return lfirst_int(cell);
	}
	return NONE;
}

/* Does each variable of a bag have an atom that can supply its values? */
static bool
bags_can_be_filled(const JoinPlan *plan)
{
	Bitmapset *unsupplied = NULL;
	ListCell *cell;

	foreach(cell, plan->bags)
		unsupplied =
			bms_add_members(unsupplied, plan->nodes[lfirst_int(cell)].keys);
	for (int i = 0; i < plan->nnodes; i++)
	{
		if (plan->nodes[i].atom != NONE && !plan->nodes[i].waits_for_bags)
			unsupplied = bms_del_members(unsupplied, plan->nodes[i].keys);
	}
	return bms_is_empty(unsupplied);
}

/* An outer join to several atoms closes a cycle, whose bag is its anchor. */
static const char *
assign_anchors(const Planner *planner)
{
	JoinPlan *plan = planner->plan;
	bool waits_for_bags = false;
	ListCell *cell;

	foreach(cell, planner->cq->nullable)
	{
		const Atom *atom = &planner->cq->atoms[lfirst_int(cell)];
		int number = planner->node_of[lfirst_int(cell)];
		JoinNode *node = &plan->nodes[number];

		waits_for_bags |= atom->anchor == NONE;
		node->waits_for_bags = waits_for_bags;
		node->anchor = atom->anchor != NONE ? planner->node_of[atom->anchor]
											: find_bag(plan, atom->match);
		plan->nullable = lappend_int(plan->nullable, number);
		if (node->anchor == NONE || !bags_can_be_filled(plan))
			return psprintf(
				"the outer join to \"%s\" has keys from several tables, which may be paired in any way; take its keys from one table, or use NOT EXISTS",
				cq_entry(planner->cq, node->atom)->eref->aliasname);
	}
	return NULL;
}

/* Which rows derive an answer must not depend on pairs of them. */
static const char *
check_provenance(const JoinPlan *plan)
{
	if (plan->cq->conditions != NIL && !plan->free_connex)
		return "provenance with a condition across tables needs the join keys and the columns of the condition in the select list";
	if (!bms_is_subset(plan->cq->combined_inputs, plan->free) ||
		(plan->cq->sums != NULL && !plan->free_connex))
		return "provenance with a column that is computed from several tables needs the join keys and that column's inputs in the select list";
	return NULL;
}

static JoinPlan *
plan_flat_query(const UserQuery *query, const FlatQuery *flat,
				const Binding *binding, const char **refusal)
{
	JoinPlan *plan = palloc0(sizeof(JoinPlan));
	Planner planner = {.plan = plan, .cq = cq_recognize(query, flat, refusal)};

	if (planner.cq == NULL)
		return NULL;
	plan->cq = planner.cq;
	plan->binding = split_by_atom(planner.cq, binding);

	*refusal = plan_combined_columns(planner.cq, binding);
	if (*refusal == NULL)
		*refusal = tie_columns(&planner);
	if (*refusal != NULL)
		return NULL;
	pin_summands(&planner);
	find_needs(&planner);
	pin_sort_keys(&planner);
	*refusal = add_bags(&planner);
	if (*refusal != NULL)
		return NULL;
	build_tree(&planner);
	assign_variables(&planner);
	assign_columns(&planner);
	*refusal = assign_anchors(&planner);
	plan->spares_a_join = plan->cq->natoms > 1 || flat->dropped_any;
	assign_sort_keys(&planner);

	if (*refusal == NULL && binding->needs_provenance)
		*refusal = check_provenance(plan);
	return *refusal == NULL ? plan : NULL;
}

/* What we cannot do may be inside a subquery, which can be one atom. */
static JoinPlan *
plan_less_opened(const UserQuery *query, const FlatQuery *opened,
				 const Binding *binding)
{
	for (Opening opening = opened->opened_outer_join ? OPEN_INNER_JOINS
													 : OPEN_NOTHING;
		 opened->opened_any && opening <= OPEN_NOTHING; opening++)
	{
		FlatQuery flat =
			flatten(query->tree, opening, binding->needs_provenance);
		const char *ignored;
		JoinPlan *plan = plan_flat_query(query, &flat, binding, &ignored);

		if (plan != NULL && plan->cq->natoms > 1)
			return plan;
	}
	return NULL;
}

/* NULL, with the reason, if the join path cannot do this exactly. */
JoinPlan *
join_plan(const UserQuery *query, const Binding *binding, const char **refusal)
{
	const char *excess = beyond_conjunctive(query->tree);
	FlatQuery flat;
	JoinPlan *plan;

	if (excess == NULL && contain_volatile_functions((Node *) query->tree))
		excess = "a volatile function";
	if (excess != NULL)
	{
		*refusal = psprintf("the query has %s", excess);
		return NULL;
	}

	flat = flatten(query->tree, OPEN_EVERYTHING, binding->needs_provenance);
	plan = plan_flat_query(query, &flat, binding, refusal);
	return plan != NULL ? plan : plan_less_opened(query, &flat, binding);
}

/* Is it a hierarchy whose columns come from several nodes? */
bool
join_term_is_chained(const JoinPlan *plan, const BoundTerm *term)
{
	if (term->spec->kind->division != DIVIDES_BY_PREFIX)
		return false;
	for (int i = 1; i < term->ncolumns; i++)
	{
		if (plan->owners[term->columns[i]] != plan->owners[term->columns[0]])
			return true;
	}
	return false;
}
