/*
 * ranking.c
 *		The max-plus annotations of a join tree, kept up to date lazily.
 *
 * The paper repeats the max-plus pass for every pick.  We make it once.  Gains
 * only fall, so its results stay upper bounds, and each group of each node is a
 * lazy queue: a tuple is appraised again only if its old value could still be
 * the best of a group that someone asks about.  A pick thus costs the tuples
 * that it spoiled and that were in the lead, not the size of the tables.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/ranking.h"

typedef struct MaxPlus
{
	Semiring semiring;
	Ranking *ranking;
} MaxPlus;

static bool
is_banned(const RankedPart *ranked, uint32 tuple)
{
	const Part *part = &ranked->ranking->gains->join->parts[ranked->node];

	foreach_member(variable, ranked->banning)
	{
		uint32 id = part_id(part, tuple, variable);

		if (id != NO_ID && ranked->ranking->banned[variable][id])
			return true;
	}
	return false;
}

/* An Appraiser for the tuples of a RankedPart. */
double
ranking_appraise(void *part, uint32 tuple, double needed)
{
	const RankedPart *ranked = part;
	Ranking *ranking = ranked->ranking;
	Gains *gains = ranking->gains;
	List *children = gains->join->parts[ranked->node].relation.children;
	double value = ranked->node == 0 ? gains->chained : 0;
	double below = 0;
	ListCell *cell;

	if (ranked->banning != NULL && is_banned(ranked, tuple))
		return GONE;

	/* The children's old values are often enough to rule it out. */
	foreach(cell, children)
	{
		const TreeRelation *child = lfirst(cell);

		below += ranking->parts[child->node].tops[child->joins[tuple]].value;
	}
	if (below == GONE)
		return GONE;
	value += gain_of_tuple(gains, ranked->node, tuple, EVERY_ROLE,
						   needed - value - below);
	if (value + below < needed)
		return value + below;

	foreach(cell, children)
	{
		const TreeRelation *child = lfirst(cell);

		value += ranking_top(ranking, child->node, child->joins[tuple])->value;
	}
	return value;
}

/* The slow half of ranking_top(). */
void
ranking_find_top(RankedPart *part, uint32 group)
{
	const Gains *gains = part->ranking->gains;
	const uint32 *starts = gains->join->parts[part->node].starts;
	uint32 tuple;

	check_stack_depth();
	tuple = lazy_queue_best(&part->queue, starts[group], starts[group + 1],
							ranking_appraise, part);
	part->tops[group] =
		(Top){tuple != NO_ID ? lazy_queue_bounds(&part->queue)[tuple] : GONE,
			  gains->epoch, tuple};
}

/* Rule out the node's tuples that have this value. */
void
ranking_ban(Ranking *ranking, int node, int variable, uint32 id)
{
	const JoinTree *join = ranking->gains->join;
	MemoryContext caller = MemoryContextSwitchTo(join->arena->context);
	RankedPart *part = &ranking->parts[node];

	if (ranking->banned[variable] == NULL)
		ranking->banned[variable] =
			arena_array0(join->arena, bool, join->dictionaries[variable].count);
	ranking->banned[variable][id] = true;
	part->banning = bms_add_member(part->banning, variable);
	ranking->gains->epoch++;
	MemoryContextSwitchTo(caller);
}

static void
lift_bans_of(RankedPart *part)
{
	Ranking *ranking = part->ranking;

	foreach_member(variable, part->banning)
		memset(ranking->banned[variable], false,
			   ranking->gains->join->dictionaries[variable].count);
}

/*
 * For when gains have risen.  A tuple that is out of the running stays so,
 * unless "revive".
 */
void
ranking_reset(Ranking *ranking, bool revive)
{
	const JoinTree *join = ranking->gains->join;

	gains_coarsen(ranking->gains);
	for (int node = 0; node < join->plan->nkept; node++)
	{
		const TreeRelation *relation = &join->parts[node].relation;
		RankedPart *part = &ranking->parts[node];
		double *bounds = lazy_queue_bounds(&part->queue);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < relation->count; i++)
			bounds[i] =
				revive || bounds[i] != GONE ? part->first_values[i] : GONE;
		lazy_queue_rebuild(&part->queue);
		for (uint32 i = 0; i < relation->ngroups; i++)
			part->tops[i] = (Top){.value = part->first_tops[i]};
		if (revive)
			lift_bans_of(part);
	}
}

static Annotation
own_gain(Semiring *semiring, int node, uint32 tuple)
{
	Gains *gains = ((MaxPlus *) semiring)->ranking->gains;

	return (Annotation){.number =
							(node == 0 ? gains->chained : 0) +
							gain_of_tuple(gains, node, tuple, EVERY_ROLE, 0)};
}

static void
keep_values(Semiring *semiring, const TreeRelation *relation,
			const Annotation *tuples, const Annotation *groups)
{
	Ranking *ranking = ((MaxPlus *) semiring)->ranking;
	Arena *arena = ranking->gains->join->arena;
	RankedPart *part = &ranking->parts[relation->node];

	*part = (RankedPart){
		.ranking = ranking,
		.node = relation->node,
		.tops = arena_array(arena, Top, relation->ngroups),
		.first_values = annotation_numbers(tuples, relation->count, arena),
		.first_tops = annotation_numbers(groups, relation->ngroups, arena)};
	lazy_queue_init(&part->queue, relation->count, arena);
}

/* Nothing may be covered yet. */
Ranking *
ranking_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	Ranking *ranking = arena_new(join->arena, Ranking);
	MaxPlus max_plus = {
		{{.number = GONE}, number_max, number_sum, own_gain, keep_values},
		ranking};

	ranking->gains = gains;
	ranking->parts = arena_array(join->arena, RankedPart, join->plan->nkept);
	ranking->banned = arena_array0(join->arena, bool *,
								   list_length(join->plan->shape->variables));
	semiring_pass(&max_plus.semiring, &join->parts[0].relation, join->arena);
	ranking_reset(ranking, true);
	return ranking;
}
