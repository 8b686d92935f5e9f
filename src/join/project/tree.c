/*
 * tree.c
 *		What each tuple adds to the ball of an answer.
 *
 * A tuple's ball is that of a row with only the columns that its node supplies.
 * Tuples that differ only in variables outside the answer share one ball.  Its
 * provenance is that of them all, which is all that the node can contribute to
 * an answer with those values.  A score that is a sum is divided among the
 * tuples (score_parts.c), which then have a ball each.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "join/project/score_parts.h"
#include "join/project/thing_cache.h"
#include "join/project/tree.h"
#include "join/read/row_keys.h"
#include "measure/term/coverage.h"
#include "measure/term/modular.h"

/* The balls of the answers that are offered follow those of the tuples. */
#define ROOM_FOR_ANSWERS 128

/* A tuple that stands for all those with its ball, and their provenance. */
typedef struct Representative
{
	uint32 tuple;
	uint32 gate;
} Representative;

typedef struct BallMaker
{
	JoinTree *join;
	Row row;
	Row blank;
	bool *is_chained;	 /* by term; such a one gets blank rows */
	ScoreParts **sums;	 /* by term, if it is a score of several nodes */
	ThingCache **caches; /* by term */
	MemoryContext scratch;
} BallMaker;

static void
fill_row(BallMaker *maker, int node, uint32 tuple, uint32 gate)
{
	JoinTree *join = maker->join;

	MemoryContextReset(maker->scratch);
	part_fill_row(&join->parts[node], tuple, &maker->row);
	if (join->circuit != NULL)
	{
		circuit_begin(join->circuit);
		circuit_collect(join->circuit, gate);
		circuit_end(join->circuit, &maker->row);
	}
}

/* The node that supplies the columns of an INDIVISIBLE term. */
static int
owner_of(const JoinPlan *plan, const BoundTerm *term)
{
	return plan->owners[term->columns[0]];
}

static BallId
add_ball(BallMaker *maker, int node, uint32 tuple, uint32 gate)
{
	Measure *measure = maker->join->measure;
	MemoryContext caller = MemoryContextSwitchTo(maker->scratch);
	bool has_row = false;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];
		ThingCache *cache = maker->caches[i];

		if (maker->sums[i] != NULL)
		{
			modular_append(term, maker->sums[i]->of_tuple[node][tuple]);
			continue;
		}
		if (cache != NULL && thing_cache_add_ball(cache, tuple))
			continue;
		if (term->ops->add_empty != NULL &&
			owner_of(maker->join->plan, term->bound) != node)
		{
			term->ops->add_empty(term);
			continue;
		}
		if (!has_row)
			fill_row(maker, node, tuple, gate);
		has_row = true;
		term->ops->add(term,
					   maker->is_chained[i] ? &maker->blank : &maker->row);
		if (cache != NULL)
			thing_cache_learn(cache, tuple);
	}
	MemoryContextSwitchTo(caller);
	return measure->nballs++;
}

static uint32
gate_of(const Part *part, uint32 tuple)
{
	return part->gates != NULL ? part->gates[tuple] : NO_DERIVATION;
}

static void
add_shared_balls(BallMaker *maker, int node, const Bitmapset *variables)
{
	JoinTree *join = maker->join;
	const Part *part = &join->parts[node];
	PartBalls *balls = &join->balls[node];
	RowKeys keys = row_keys(part->table, variables);
	Representative *representatives =
		arena_array(join->arena, Representative, part->relation.count);
	KeyTable classes;

	key_table_init(&classes, keys.width, join->arena);
	for (uint32 i = 0; i < part->relation.count; i++)
	{
		uint32 known = classes.count;
		uint32 class =
			key_table_intern(&classes, row_key(&keys, part->rows[i]));

		CHECK_FOR_INTERRUPTS();
		if (class == known)
			representatives[class] = (Representative){i, gate_of(part, i)};
		else if (join->circuit != NULL)
			representatives[class].gate = circuit_union(
				join->circuit, representatives[class].gate, part->gates[i]);
		balls->of_tuple[i] = join->measure->nballs + class;
	}
	for (uint32 i = 0; i < classes.count; i++)
		add_ball(maker, node, representatives[i].tuple,
				 representatives[i].gate);
	key_table_free(&classes);
	pfree(representatives);
}

/*
 * Bounds take the best ball of a score for the best answer.  So one ball, which
 * no tuple has, gets the greatest sum.
 */
static void
add_greatest_sums(BallMaker *maker)
{
	Measure *measure = maker->join->measure;
	const Part *root = &maker->join->parts[0];
	BallId ball;

	if (maker->join->plan->cq->sums == NULL || root->relation.count == 0)
		return;
	ball = add_ball(maker, 0, 0, gate_of(root, 0));
	for (int i = 0; i < measure->nterms; i++)
	{
		if (maker->sums[i] == NULL)
			continue;
		modular_truncate(measure->terms[i], ball);
		modular_append(measure->terms[i], maker->sums[i]->greatest);
	}
}

static void
add_balls(BallMaker *maker, int node)
{
	JoinTree *join = maker->join;
	const Bitmapset *variables = join->plan->nodes[node].variables;
	const Part *part = &join->parts[node];
	PartBalls *balls = &join->balls[node];
	Arena *arena = arena_create_child(join->arena);

	maker->row = row_create(join->plan->binding->columns->count);
	for (int i = 0; i < join->measure->nterms; i++)
		maker->caches[i] = thing_cache_create(join->relations, part,
											  join->measure->terms[i], arena);

	balls->first = join->measure->nballs;
	balls->of_tuple = arena_array(join->arena, BallId, part->relation.count);
	if (!bms_is_subset(variables, join->plan->free) &&
		join->plan->cq->sums == NULL)
		add_shared_balls(maker, node,
						 bms_intersect(variables, join->plan->free));
	else
	{
		for (uint32 i = 0; i < part->relation.count; i++)
			balls->of_tuple[i] = add_ball(maker, node, i, gate_of(part, i));
	}
	balls->end = join->measure->nballs;
	if (node == 0)
		add_greatest_sums(maker);
	arena_destroy(arena);
}

/* Growing these arrays step by step would touch twice the memory. */
static void
reserve_balls(const JoinTree *join, Term *term)
{
	Coverage *coverage = as_coverage(term);
	uint64 nballs;
	uint64 nmembers;

	if (coverage == NULL || !join->plan->free_connex)
		return;
	nballs = coverage->nballs;
	nmembers = coverage->nmembers;
	for (int node = 0; node < join->plan->nkept; node++)
		nballs += join->parts[node].relation.count;
	for (int i = 0; i < term->bound->ncolumns; i++)
		nmembers += join->parts[join->plan->owners[term->bound->columns[i]]]
						.relation.count;

	arena_reserve(join->arena, coverage->starts, coverage->starts_capacity,
				  nballs + ROOM_FOR_ANSWERS);
	arena_reserve(join->arena, coverage->members, coverage->members_capacity,
				  nmembers + (uint64) ROOM_FOR_ANSWERS * term->bound->ncolumns);
}

/*
 * Settle the terms that are measured against all the answers.  Every tuple is
 * in some answer, so a term's node has just the values that they have.
 */
static const Binding *
survey_parts(const Projection *projection, MemoryContext scratch)
{
	const JoinPlan *plan = projection->relations->plan;
	const Binding *binding = plan->binding;
	Survey *survey = survey_begin(binding, projection->relations->arena);
	Row row = row_create(binding->columns->count);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (int t = 0; t < binding->nterms; t++)
	{
		const Part *part;

		if (binding->terms[t]->spec->kind->survey == NULL)
			continue;
		part = &projection->parts[owner_of(plan, binding->terms[t])];
		for (uint32 i = 0; i < part->relation.count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			part_fill_row(part, i, &row);
			survey_add_to_term(survey, t, &row);
			MemoryContextReset(scratch);
		}
	}
	MemoryContextSwitchTo(caller);
	return survey_finish(survey);
}

/* Takes the parts, and gives each tuple its ball in this or a new measure. */
JoinTree *
join_tree_create(const Projection *projection, Measure *measure)
{
	const JoinPlan *plan = projection->relations->plan;
	Arena *arena = projection->relations->arena;
	JoinTree *join = arena_new(arena, JoinTree);
	const Binding *binding = plan->binding;
	BallMaker maker = {.join = join,
					   .blank = row_create(binding->columns->count),
					   .is_chained = palloc(binding->nterms * sizeof(bool)),
					   .sums = palloc0(binding->nterms * sizeof(ScoreParts *)),
					   .caches = palloc(binding->nterms * sizeof(ThingCache *)),
					   .scratch = scratch_context_create(CurrentMemoryContext)};

	if (binding->needs_survey)
		binding = survey_parts(projection, maker.scratch);
	*join = (JoinTree){
		.plan = plan,
		.arena = arena,
		.relations = projection->relations,
		.parts = projection->parts,
		.circuit = projection->circuit,
		.measure = measure != NULL ? measure : measure_create(binding, arena),
		.balls = arena_array(arena, PartBalls, plan->nkept)};
	for (int i = 0; i < binding->nterms; i++)
	{
		if (join_term_is_sum(plan, binding->terms[i]))
		{
			maker.sums[i] = projection->sums[binding->terms[i]->columns[0]];
			score_parts_check(maker.sums[i], projection,
							  join->measure->terms[i], join->measure->nballs);
		}
		maker.is_chained[i] = join_term_is_chained(plan, binding->terms[i]);
		if (!maker.is_chained[i])
			reserve_balls(join, join->measure->terms[i]);
	}
	for (int node = 0; node < plan->nkept; node++)
		add_balls(&maker, node);
	join->nballs = join->measure->nballs;
	MemoryContextDelete(maker.scratch);
	return join;
}
