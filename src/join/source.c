/*
 * source.c
 *		A source of the answers of a join that is never computed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/project/circuit.h"
#include "join/project/formula.h"
#include "join/search/patterns.h"
#include "join/source.h"
#include "join/volume.h"

/* Of the answer that the search has found. */
static void
find_origins(JoinSource *join)
{
	const JoinTree *tree = join->tree;
	const PartialAnswer *partial = join->search->partial;

	if (!tree->plan->free_connex)
	{
		trace_answer(join->search->tracer, partial->ids, &join->current);
		return;
	}
	circuit_begin(tree->circuit);
	for (int node = 0; node < tree->plan->nkept; node++)
		circuit_collect(tree->circuit,
						tree->parts[node].gates[partial->frames[node].tuple]);
	circuit_end(tree->circuit, &join->current);
}

static bool
join_best(Source *source, Answer *answer)
{
	JoinSource *join = (JoinSource *) source;
	Enumerator *search = join->search;

	if (!enumerator_best(search))
		return false;
	if (join->ties != NULL)
		ties_break(join->ties);
	for (int node = 0; node < join->tree->plan->nkept; node++)
		part_fill_row(&join->tree->parts[node],
					  search->partial->frames[node].tuple, &join->current);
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
	const ConjunctiveQuery *cq = join->tree->plan->cq;
	int ncolumns = cq->query->columns->count;
	uint32 *ids = palloc(ncolumns * sizeof(uint32));

	for (int i = 0; i < ncolumns; i++)
	{
		ids[i] = row->nulls[i] ? NO_ID
							   : relations_find_value(join->tree->relations, i,
													  row->values[i]);
		if (ids[i] == NO_ID && !row->nulls[i])
			return false;
		join->ids[cq->outputs[i].variable] = ids[i];
	}

	/* Columns can share a variable. */
	for (int i = 0; i < ncolumns; i++)
	{
		if (join->ids[cq->outputs[i].variable] != ids[i])
			return false;
	}
	return true;
}

static void
join_drop(Source *source, const Answer *answer)
{
	JoinSource *join = (JoinSource *) source;

	if (find_ids(join, &answer->row))
		partial_drop(join->search->partial, join->ids);
}

static void
join_ban(Source *source, int column, Datum value)
{
	JoinSource *join = (JoinSource *) source;
	const JoinPlan *plan = join->tree->plan;
	uint32 id = relations_find_value(join->tree->relations, column, value);

	if (id != NO_ID)
		ranking_ban(join->search->ranking, plan->owners[column],
					plan->cq->outputs[column].variable, id);
}

static void
reset(JoinSource *join, bool revive)
{
	enumerator_reset(join->search, revive);
	if (join->ties != NULL)
		ties_reset(join->ties);
}

static void
join_refresh(Source *source)
{
	reset((JoinSource *) source, false);
}

static void
join_restart(Source *source)
{
	reset((JoinSource *) source, true);
}

static void
join_trace(Source *source, Row *row)
{
	JoinSource *join = (JoinSource *) source;
	const Frame *frames = join->search->partial->frames;

	row->norigins = 0;
	if (find_ids(join, row))
		trace_answer(join->search->tracer, join->ids, row);

	/* With provenance, conditions read only variables of the answer. */
	for (int node = 0; node < join->tree->plan->nkept && row->norigins > 0;
		 node++)
	{
		if (!conditions_hold(frames[node].conditions, join->ids))
			row->norigins = 0;
	}
}

static void
join_visit_column(Source *source, int column, ValueVisitor visit, void *arg)
{
	JoinSource *join = (JoinSource *) source;
	int node = join->tree->plan->owners[column];
	Row row = row_create(source->measure->binding->columns->count);

	for (uint32 i = 0; i < join->tree->parts[node].relation.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		part_fill_row(&join->tree->parts[node], i, &row);
		visit(arg, row.values[column], row.nulls[column]);
	}
}

static void
join_visit_matches(Source *source, const Patterns *patterns,
				   AnswerVisitor visit, void *arg)
{
	match_answers(((JoinSource *) source)->search->partial, patterns, visit,
				  arg);
}

static double
join_total_volume(Source *source)
{
	return join_volume_bound(((JoinSource *) source)->search->gains);
}

/* The stages from reading to the tree.  NULL if the arena is overdrawn. */
static const JoinTree *
build_tree(const AtomScans *scans, bool names_every_origin,
		   bool *errors_are_certain, Arena *arena)
{
	Relations *relations = relations_read(scans, arena);
	const Projection *projection;
	const JoinTree *tree;

	if (relations == NULL)
		return NULL;

	/* A row that is alive is in an answer, unless a condition excludes it. */
	*errors_are_certain = scans->plan->cq->conditions == NIL;
	projection = project_relations(relations, names_every_origin);
	if (projection == NULL)
		return NULL;
	tree = join_tree_create(projection);
	return arena->root->is_overdrawn ? NULL : tree;
}

/*
 * Read the tables and make ready to search, all in this arena.  The caller has
 * checked the privileges that the query as a whole needs.  Returns NULL if it
 * allows an overdraft and there is one.
 *
 * "*errors_are_certain" is set from when on any error raised here would also
 * end the plain query.
 */
JoinSource *
join_source_open(const AtomScans *scans, bool names_every_origin,
				 bool *errors_are_certain, Arena *arena)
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
	const ConjunctiveQuery *cq = scans->plan->cq;
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	const JoinTree *tree =
		build_tree(scans, names_every_origin, errors_are_certain, arena);
	JoinSource *join = NULL;

	if (tree != NULL)
	{
		join = arena_new(arena, JoinSource);
		*join = (JoinSource){
			.source = {&ops, tree->measure},
			.arena = arena,
			.tree = tree,
			.search = enumerator_create(tree),
			.current = row_create(cq->query->columns->count),
			.ids = arena_array0(arena, uint32, list_length(cq->variables))};
		join->ties = ties_create(join->search);
	}
	MemoryContextSwitchTo(caller);
	return join;
}

/* The volume of all answers, if the tuples tell it.  Nothing may be covered. */
bool
join_source_volume(const JoinSource *join, double *volume)
{
	if (!join_volume_is_exact(join->search->gains))
		return false;
	*volume = join_volume(join->search->gains);
	return true;
}

/* Where a ball is worth nothing the second time, few answers cover it all. */
bool
join_source_is_soon_covered(const JoinSource *join)
{
	return !(join->search->gains->roles & ROLE_BIT(ROLE_CHAINED)) &&
		   !measure_has_form(join->source.measure, FORM_GENERAL) &&
		   !join->source.measure->binding->counts_answers;
}
