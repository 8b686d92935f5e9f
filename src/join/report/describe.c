/*
 * describe.c
 *		A join tree and its annotations, for people to read.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "core/rows/row_json.h"
#include "join/report/describe.h"

typedef struct Annotator
{
	Semiring semiring;
	const Gains *gains;
	double **best; /* by kept node, then tuple */
} Annotator;

/* What an atom calls a variable; NULL if it does not have it. */
static char *
name_in_atom(const ConjunctiveQuery *cq, int atom, int variable)
{
	const Field *computed = NULL;
	ListCell *cell;

	foreach(cell, cq->atoms[atom].fields)
	{
		const Field *field = lfirst(cell);

		if (field->variable != variable)
			continue;
		if (IsA(field->expr, Var))
			return get_rte_attribute_name(
				rt_fetch(((Var *) field->expr)->varno, cq->tree->rtable),
				((Var *) field->expr)->varattno);
		computed = field;
	}
	for (int i = 0; i < cq->query->columns->count; i++)
	{
		if (cq->outputs[i].atom == atom && cq->outputs[i].variable == variable)
			return pstrdup(column_name(cq->query->columns, i));
	}
	return computed != NULL ? psprintf("key%d", variable + 1) : NULL;
}

/* A bag's variable goes by the name that it has in the first atom. */
static char *
name_in_node(const JoinPlan *plan, int node, int variable)
{
	const ConjunctiveQuery *cq = plan->cq;
	int atom = 0;

	if (plan->nodes[node].atom != NONE)
		return name_in_atom(cq, plan->nodes[node].atom, variable);
	while (!bms_is_member(variable, cq->atoms[atom].keys))
		atom++;
	return psprintf("%s.%s", cq_entry(cq, atom)->eref->aliasname,
					name_in_atom(cq, atom, variable));
}

static char *
list_names(const JoinPlan *plan, int node, const Bitmapset *variables)
{
	StringInfoData names;

	initStringInfo(&names);
	foreach_member(variable, variables)
		appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "",
						 name_in_node(plan, node, variable));
	return names.data;
}

static char *
name_node(const JoinPlan *plan, int node)
{
	const RangeTblEntry *rte;
	char *table;

	if (plan->nodes[node].atom == NONE)
		return psprintf("bag (%s)",
						list_names(plan, node, plan->nodes[node].keys));

	rte = cq_entry(plan->cq, plan->nodes[node].atom);
	table = rte->rtekind == RTE_RELATION ? get_rel_name(rte->relid) : NULL;
	return table == NULL || strcmp(table, rte->eref->aliasname) == 0
			   ? rte->eref->aliasname
			   : psprintf("%s %s", table, rte->eref->aliasname);
}

static void
draw_node(StringInfo drawing, const JoinTree *join, int node, int depth)
{
	const JoinPlan *plan = join->plan;
	const Table *table = &join->relations->tables[node];
	uint32 nread = table->relation.count - table->npadding;
	uint32 nalive = 0;
	uint32 npadding = 0;
	ListCell *cell;

	check_stack_depth();
	if (depth > 0)
		appendStringInfo(drawing, "\n%*s-> ", 3 * (depth - 1), "");
	appendStringInfoString(drawing, name_node(plan, node));
	if (!bms_is_empty(plan->nodes[node].link))
		appendStringInfo(drawing, " on %s",
						 list_names(plan, node, plan->nodes[node].link));

	for (uint32 i = 0; i < nread; i++)
		nalive += table->alive[i];
	for (uint32 i = nread; i < table->relation.count; i++)
		npadding += table->alive[i];
	appendStringInfo(drawing, ": rows=%u", nalive);
	if (list_member_int(plan->nullable, node))
		appendStringInfo(drawing, " unmatched=%u", npadding);
	if (node < plan->nkept)
		appendStringInfo(drawing, " tuples=%u",
						 join->parts[node].relation.count);

	foreach(cell, table->relation.children)
		draw_node(drawing, join, ((TreeRelation *) lfirst(cell))->node,
				  depth + 1);
}

/* A node a line, indented under its parent. */
char *
describe_tree(const JoinSource *source)
{
	StringInfoData drawing;

	initStringInfo(&drawing);
	for (int i = 0; i < source->narms; i++)
	{
		if (i > 0)
			appendStringInfoString(&drawing, "\nUNION\n");
		draw_node(&drawing, source->arms[i].tree, 0, 0);
	}
	return drawing.data;
}

/* Not rounded to the grid of the search. */
static Annotation
true_gain(Semiring *semiring, int node, uint32 tuple)
{
	const Gains *gains = ((Annotator *) semiring)->gains;

	return (Annotation){
		.number = (node == 0 ? gains->chained : 0) +
				  measure_gain(gains->join->measure,
							   gains->join->balls[node].of_tuple[tuple])};
}

static void
keep_best(Semiring *semiring, const TreeRelation *relation,
		  const Annotation *tuples, const Annotation *groups)
{
	Annotator *annotator = (Annotator *) semiring;

	annotator->best[relation->node] = annotation_numbers(
		tuples, relation->count, annotator->gains->join->arena);
}

static Jsonb *
tuple_to_json(const JoinTree *join, const Part *part, uint32 tuple)
{
	const JoinPlan *plan = join->plan;
	int node = part->relation.node;
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	foreach_member(variable, plan->nodes[node].variables)
	{
		bool isnull;
		Datum value = relations_value(join->relations, variable,
									  part_id(part, tuple, variable), &isnull);
		Oid type = cq_variable(plan->cq, variable)->type.oid;

		json_push_member(&state, name_in_node(plan, node, variable),
						 isnull ? (JsonbValue){.type = jbvNull}
								: json_root(value_to_json(value, type)));
	}
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

/* Its nodes are numbered from "first". */
static void
annotate_arm(const Arm *arm, int first, AnnotationVisitor visit, void *arg)
{
	const JoinTree *join = arm->tree;
	const Gains *gains = arm->search->gains;
	const JoinPlan *plan = join->plan;
	Annotator annotator = {
		{{.number = -INFINITY}, number_max, number_sum, true_gain, keep_best},
		gains,
		palloc(plan->nkept * sizeof(double *))};
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);

	semiring_pass(&annotator.semiring, &join->parts[0].relation, join->arena);
	for (int node = 0; node < plan->nnodes; node++)
	{
		bool is_kept = node < plan->nkept;
		Part part = is_kept ? join->parts[node]
							: project_table(join->relations, node, NULL);
		AnnotatedTuple tuple = {
			.node = first + node,
			.parent = node == 0 ? NONE : first + plan->nodes[node].parent,
			.source = name_node(plan, node)};
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		for (uint32 i = 0; i < part.relation.count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			tuple.values = tuple_to_json(join, &part, i);
			tuple.gain =
				is_kept ? true_gain(&annotator.semiring, node, i).number : 0;
			tuple.best = is_kept ? annotator.best[node][i] : 0;
			visit(arg, &tuple);
			MemoryContextReset(scratch);
		}
		MemoryContextSwitchTo(caller);
	}
	MemoryContextDelete(scratch);
}

/* The max-plus annotations under the present coverage, arm after arm. */
void
describe_annotations(const JoinSource *source, AnnotationVisitor visit,
					 void *arg)
{
	for (int i = 0, first = 0; i < source->narms; i++)
	{
		annotate_arm(&source->arms[i], first, visit, arg);
		first += source->arms[i].tree->plan->nnodes;
	}
}

/* The fractional hypertree width of the widest decomposition. */
double
join_width(const JoinSource *source)
{
	double width = 0;

	for (int i = 0; i < source->narms; i++)
		width = Max(width, source->arms[i].tree->plan->width);
	return width;
}
