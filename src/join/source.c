/*
 * source.c
 *		A source of the answers of a join that is never computed.
 *
 * Each arm of a UNION has a tree of its own, but their balls are in one
 * measure, so what a pick covers is covered for all.  Each offers its best
 * answer, and the best offer wins.  A pick is dropped from every arm, by value.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/project/score_parts.h"
#include "join/search/patterns.h"
#include "join/source.h"
#include "join/volume.h"

/* An arm compares gains on a grid, so its later offers can be a hair higher. */
#define OFFER_MARGIN (1 + 1e-9)

typedef struct Offer
{
	const Row *row; /* NULL for none */
	double gain;
	SortPlace place;
	int arm; /* the number of arms, for a common answer */
} Offer;

typedef struct MatchCollector
{
	const Patterns *patterns;
	void *arg; /* for those */
	const Arm *arm;
	SortedAnswers matches;
} MatchCollector;

static void
keep_better(Offer *best, Offer offer)
{
	int order;

	if (best->row == NULL || offer.gain != best->gain)
		order = offer.gain > best->gain ? -1 : 1;
	else
		order = compare_sort_places(&offer.place, &best->place);
	if (order < 0 || (order == 0 && offer.arm < best->arm))
		*best = offer;
}

static void
consider_arm(JoinSource *join, int arm, Offer *best)
{
	Measure *measure = join->source.measure;
	const Row *row;
	BallId ball;

	if (join->ceilings[arm] == GONE ||
		join->ceilings[arm] * OFFER_MARGIN < best->gain)
		return;
	row = arm_best(&join->arms[arm]);
	join->ceilings[arm] = GONE;
	if (row == NULL)
		return;

	ball = measure_add(measure, row);
	join->ceilings[arm] = measure_gain(measure, ball);
	measure_truncate(measure, ball);
	keep_better(best, (Offer){row, join->ceilings[arm],
							  arm_place(&join->arms[arm]), arm});
}

static bool
best_of_arms(JoinSource *join, Row *row)
{
	Offer best = {.gain = GONE};
	const PlacedAnswer *listed = NULL;
	int favorite = 0;
	double gain;

	if (join->common != NULL)
		listed = common_best(join->common, &gain);
	if (listed != NULL)
		best = (Offer){&listed->row, gain, listed->place, join->narms};

	for (int arm = 1; arm < join->narms; arm++)
	{
		if (join->ceilings[arm] > join->ceilings[favorite])
			favorite = arm;
	}
	for (int i = 0; i < join->narms; i++)
		consider_arm(join, (favorite + i) % join->narms, &best);
	if (best.row == NULL)
		return false;

	*row = *best.row;
	if (join->common != NULL && (best.arm == join->narms ||
								 common_are_possible(join->common, best.arm)))
		common_trace(join->common, row);
	return true;
}

static bool
join_best(Source *source, Answer *answer)
{
	JoinSource *join = (JoinSource *) source;

	if (join->narms == 1)
	{
		const Row *row = arm_best(&join->arms[0]);

		if (row == NULL)
			return false;
		answer->row = *row;
	}
	else if (!best_of_arms(join, &answer->row))
		return false;

	answer->ball = measure_add(source->measure, &answer->row);
	answer->gain = measure_gain(source->measure, answer->ball);
	return true;
}

static void
join_drop(Source *source, const Answer *answer)
{
	JoinSource *join = (JoinSource *) source;

	for (int i = 0; i < join->narms; i++)
		arm_drop(&join->arms[i], &answer->row);
	if (join->common != NULL)
		common_drop(join->common, &answer->row);
}

static void
join_ban(Source *source, int column, Datum value)
{
	JoinSource *join = (JoinSource *) source;

	for (int i = 0; i < join->narms; i++)
		arm_ban(&join->arms[i], column, value);
}

static void
reset(JoinSource *join, bool revive)
{
	for (int i = 0; i < join->narms; i++)
	{
		arm_reset(&join->arms[i], revive);
		join->ceilings[i] = INFINITY;
	}
	if (join->common != NULL)
		common_reset(join->common, revive);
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

	if (join->common != NULL)
		common_trace(join->common, row);
	else
		arm_trace(&join->arms[0], row);
}

static void
join_visit_column(Source *source, int column, ValueVisitor visit, void *arg)
{
	JoinSource *join = (JoinSource *) source;

	for (int i = 0; i < join->narms; i++)
		arm_visit_column(&join->arms[i], column, visit, arg);
}

static uint32
label_for_caller(void *arg, int column, Datum value, bool isnull)
{
	const MatchCollector *collector = arg;

	return collector->patterns->label(collector->arg, column, value, isnull);
}

static void
collect_match(void *arg, const Row *row)
{
	MatchCollector *collector = arg;

	sorted_answers_add(&collector->matches, collector->arm, row);
}

static void
join_visit_matches(Source *source, const Patterns *patterns,
				   AnswerVisitor visit, void *arg)
{
	JoinSource *join = (JoinSource *) source;
	Arena *arena = arena_create_child(join->arena);
	MemoryContext scratch = scratch_context_create(arena->context);
	MatchCollector collector = {patterns, arg, .matches.arena = arena};
	Patterns relabeled = {label_for_caller, patterns->labels, patterns->count};
	MemoryContext caller;

	for (int i = 0; i < join->narms; i++)
	{
		collector.arm = &join->arms[i];
		match_answers(collector.arm->search->partial, &relabeled, collect_match,
					  &collector);
	}
	sorted_answers_finish(&collector.matches);

	caller = MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < collector.matches.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		visit(arg, &collector.matches.items[i].row);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
}

static double
join_total_volume(Source *source)
{
	JoinSource *join = (JoinSource *) source;

	return join_volume_bound(join->arms, join->narms);
}

/* The stages from reading to the tree.  NULL if the arena is overdrawn. */
static const JoinTree *
build_tree(const AtomScans *scans, Measure *measure, bool names_every_origin,
		   bool *errors_are_certain, Arena *arena)
{
	Relations *relations;
	Projection *projection;
	const JoinTree *tree;

	*errors_are_certain = false;
	relations = relations_read(scans, arena);
	if (relations == NULL)
		return NULL;

	/* A row that is alive is in an answer, unless a condition excludes it. */
	*errors_are_certain = scans->plan->cq->conditions == NIL;
	projection = project_relations(relations, names_every_origin);
	if (projection == NULL)
		return NULL;
	*errors_are_certain = false;
	score_parts_divide(projection);
	*errors_are_certain = scans->plan->cq->conditions == NIL;
	tree = join_tree_create(projection, measure);
	return arena->root->is_overdrawn ? NULL : tree;
}

static JoinSource *
source_of_trees(const UnionPlan *plan, const JoinTree *const *trees,
				Arena *arena)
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
	JoinSource *join = arena_new(arena, JoinSource);

	*join = (JoinSource){.source = {&ops, trees[0]->measure},
						 .arena = arena,
						 .narms = plan->narms,
						 .arms = arena_array(arena, Arm, plan->narms),
						 .ceilings = arena_array(arena, double, plan->narms)};
	for (int i = 0; i < plan->narms; i++)
	{
		arm_init(&join->arms[i], trees[i], plan->sorts_across_arms ? 0 : i,
				 plan->narms);
		join->ceilings[i] = INFINITY;
	}
	if (plan->narms > 1 && join->source.measure->binding->needs_provenance)
		join->common = common_create(join->arms, join->narms, arena);
	return join;
}

/*
 * Read the tables and make ready to search, all in this arena.  "scans" has the
 * AtomScans of each arm.  The caller has checked the privileges that the query
 * as a whole needs.  Returns NULL if it allows an overdraft and there is one.
 *
 * "*errors_are_certain" is set whenever any error raised here would also end
 * the plain query.
 */
JoinSource *
join_source_open(const UnionPlan *plan, List *scans, bool names_every_origin,
				 bool *errors_are_certain, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	const JoinTree *trees[MAX_ARMS];
	Measure *measure = NULL;
	JoinSource *join = NULL;
	int count = 0;

	/* Origins that go together in one arm need not in another. */
	names_every_origin |= plan->narms > 1;
	do
	{
		trees[count] =
			build_tree(list_nth(scans, count), measure, names_every_origin,
					   errors_are_certain, arena);
		if (trees[count] == NULL)
			break;
		measure = trees[count]->measure;
	} while (++count < plan->narms);

	*errors_are_certain &= !plan->has_conditions;
	if (count == plan->narms)
		join = source_of_trees(plan, trees, arena);
	MemoryContextSwitchTo(caller);
	return join;
}

/* If so, the offers are the best only after common_list(). */
bool
join_source_needs_common_answers(const JoinSource *join)
{
	const Measure *measure = join->source.measure;
	bool are_possible = false;

	for (int i = 0; join->common != NULL && i < join->narms; i++)
		are_possible |= common_are_possible(join->common, i);
	for (int i = 0; are_possible && i < measure->nterms; i++)
	{
		if (kind_of(measure->terms[i])->reads_origins &&
			measure->terms[i]->factor > 0)
			return true;
	}
	return false;
}

/* The volume of all answers, if the tuples tell it.  Nothing may be covered. */
bool
join_source_volume(const JoinSource *join, double *volume)
{
	if (!join_volume_is_exact(join->arms, join->narms))
		return false;
	*volume = join_volume(join->arms, join->narms);
	return true;
}

/* Where a ball is worth nothing the second time, few answers cover it all. */
bool
join_source_is_soon_covered(const JoinSource *join)
{
	for (int i = 0; i < join->narms; i++)
	{
		if (join->arms[i].search->gains->roles & ROLE_BIT(ROLE_CHAINED))
			return false;
	}
	return !measure_has_form(join->source.measure, FORM_GENERAL) &&
		   !join->source.measure->binding->counts_answers;
}
