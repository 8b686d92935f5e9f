/*
 * source.c
 *		A source of the answers of a join that is never computed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/circuit.h"
#include "join/formula.h"
#include "join/match.h"
#include "join/source.h"
#include "join/volume.h"

/* What the relations take for a row of a few columns, all told. */
#define BYTES_PER_ROW 96

/* Of the answer that the search has found. */
static void
find_origins(JoinSource *join)
{
	const JoinTree *tree = &join->tree;
	const Prefix *prefix = join->search->prefix;

	if (!tree->plan->free_connex)
	{
		trace_answer(join->search->tracer, prefix->ids, &join->current);
		return;
	}
	circuit_begin(tree->circuit);
	for (int node = 0; node < tree->plan->nkept; node++)
		circuit_collect(tree->circuit,
						tree->parts[node].gates[prefix->stages[node].tuple]);
	circuit_end(tree->circuit, &join->current);
}

static bool
join_best(Source *source, Answer *answer)
{
	JoinSource *join = (JoinSource *) source;
	Enumerator *search = join->search;

	if (!enumerator_best(search))
		return false;
	for (int node = 0; node < join->tree.plan->nkept; node++)
		part_fill_row(&join->tree.parts[node],
					  search->prefix->stages[node].tuple, &join->current);
	if (search->tracer != NULL)
		find_origins(join);

	answer->row = join->current;
	answer->ball = measure_add(source->measure, &answer->row);
	answer->gain = measure_gain(source->measure, answer->ball);
	return true;
}

/* Set join->ids to a row's; false if that shows that it is not an answer. */
static bool
find_ids(JoinSource *join, const Row *row)
{
	const Shape *shape = join->tree.plan->shape;
	int ncolumns = shape->query->columns->count;
	uint32 *ids = palloc(ncolumns * sizeof(uint32));

	for (int i = 0; i < ncolumns; i++)
	{
		ids[i] = row->nulls[i]
					 ? NO_ID
					 : join_find_value(&join->tree, i, row->values[i]);
		if (ids[i] == NO_ID && !row->nulls[i])
			return false;
		join->ids[shape->outputs[i].variable] = ids[i];
	}

	/* Columns can share a variable. */
	for (int i = 0; i < ncolumns; i++)
	{
		if (join->ids[shape->outputs[i].variable] != ids[i])
			return false;
	}
	return true;
}

static void
join_drop(Source *source, const Answer *answer)
{
	JoinSource *join = (JoinSource *) source;

	if (find_ids(join, &answer->row))
		prefix_drop(join->search->prefix, join->ids);
}

static void
join_ban(Source *source, int column, Datum value)
{
	JoinSource *join = (JoinSource *) source;
	const JoinPlan *plan = join->tree.plan;
	uint32 id = join_find_value(&join->tree, column, value);

	if (id != NO_ID)
		ranking_ban(join->search->ranking, plan->owners[column],
					plan->shape->outputs[column].variable, id);
}

static void
join_refresh(Source *source)
{
	enumerator_reset(((JoinSource *) source)->search, false);
}

static void
join_restart(Source *source)
{
	enumerator_reset(((JoinSource *) source)->search, true);
}

static void
join_trace(Source *source, Row *row)
{
	JoinSource *join = (JoinSource *) source;
	const Stage *stages = join->search->prefix->stages;

	row->norigins = 0;
	if (find_ids(join, row))
		trace_answer(join->search->tracer, join->ids, row);

	/* With provenance, conditions read only variables of the answer. */
	for (int node = 0; node < join->tree.plan->nkept && row->norigins > 0;
		 node++)
	{
		if (!conditions_hold(stages[node].conditions, join->ids))
			row->norigins = 0;
	}
}

static void
join_visit_column(Source *source, int column, ValueVisitor visit, void *arg)
{
	JoinSource *join = (JoinSource *) source;
	int node = join->tree.plan->owners[column];
	Row row = row_create(source->measure->binding->columns->count);

	for (uint32 i = 0; i < join->tree.parts[node].relation.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		part_fill_row(&join->tree.parts[node], i, &row);
		visit(arg, row.values[column], row.nulls[column]);
	}
}

static void
join_visit_matches(Source *source, const Patterns *patterns,
				   AnswerVisitor visit, void *arg)
{
	match_answers(((JoinSource *) source)->search->prefix, patterns, visit,
				  arg);
}

static double
join_total_volume(Source *source)
{
	return join_volume_bound(((JoinSource *) source)->search->gains);
}

/* Take one step of the set-up, unless memory has run out. */
static void
take_step(JoinTree *tree, void (*step)(JoinTree *tree))
{
	if (!tree->arena->root->is_overdrawn)
		step(tree);
}

static void
read_tables(JoinTree *tree)
{
	const JoinPlan *plan = tree->plan;
	int nvariables = list_length(plan->shape->variables);

	tree->dictionaries = arena_array(tree->arena, Dictionary, nvariables);
	for (int i = 0; i < nvariables; i++)
		dictionary_init(&tree->dictionaries[i],
						&shape_variable(plan->shape, i)->type, tree->arena);
	tree->hashes = arena_array0(tree->arena, uint32 *, nvariables);
	tree->tables = arena_array0(tree->arena, Table, plan->nnodes);
	for (int i = 0; i < plan->nnodes; i++)
		tree->tables[i].ids = arena_array0(tree->arena, uint32 *, nvariables);

	take_step(tree, load_atoms);
	take_step(tree, fill_bags);
	take_step(tree, reduce_tables);
}

static double
expected_size(const JoinPlan *plan)
{
	double nrows = 0;

	for (int i = 0; i < plan->shape->natoms; i++)
		nrows += plan->scans[i]->planTree->plan_rows;
	return nrows * BYTES_PER_ROW;
}

/* Apart from opening it, so that the caller can still ask why that failed. */
JoinSource *
join_source_create(Arena *parent)
{
	Arena *arena = arena_create_child(parent);
	JoinSource *source = arena_new(arena, JoinSource);

	source->arena = arena;
	return source;
}

/*
 * The caller has checked the privileges that the query as a whole needs.  If it
 * allows an overdraft and there is one, the source is fit only to be destroyed.
 */
void
join_source_open(JoinSource *source, JoinPlan *plan)
{
	static const SourceOps ops = {.best = join_best,
								  .drop = join_drop,
								  .ban = join_ban,
								  .refresh = join_refresh,
								  .restart = join_restart,
								  .trace = join_trace,
								  .visit_column = join_visit_column,
								  .visit_matches = join_visit_matches,
								  .total_volume = join_total_volume};
	Arena *arena = source->arena;
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	*source =
		(JoinSource){.arena = arena,
					 .tree = {.plan = plan},
					 .current = row_create(plan->binding->columns->count),
					 .ids = arena_array0(arena, uint32,
										 list_length(plan->shape->variables))};
	join_plan_scans(plan);
	source->tree.arena = arena_create_bulk(arena, expected_size(plan));
	read_tables(&source->tree);

	/* A row that is alive is in an answer, unless a condition excludes it. */
	source->errors_are_certain = plan->shape->conditions == NIL;
	take_step(&source->tree, compute_outputs);
	take_step(&source->tree, make_parts);
	take_step(&source->tree, make_balls);
	if (!arena->root->is_overdrawn)
		source->search = enumerator_create(&source->tree);
	source->source = (Source){&ops, source->tree.measure};
	MemoryContextSwitchTo(caller);
}
