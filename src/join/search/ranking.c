/*
 * ranking.c
 *		The max-plus annotations of a join tree, kept up to date lazily.
 *
 * The paper repeats the max-plus pass for every pick.  We make it only at the
 * start and after coverage is forgotten.  Gains only fall, so its results stay
 * upper bounds, and each group of each node is a lazy queue: a tuple is
 * appraised again only if its old annotation could still be the best of a group
 * that someone asks about.  A pick thus costs the tuples that it spoiled and
 * that were in the lead, not the size of the tables.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/search/ranking.h"

typedef struct MaxPlus
{
	Semiring semiring;
	Ranking *ranking;
	bool revive;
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

/*
 * An Appraiser for the tuples of a RankedPart.  Below the root it heeds
 * ranking_lower(), so the result can be less than the sum.
 */
double
ranking_appraise(void *part, uint32 tuple, double needed)
{
	const RankedPart *ranked = part;
	Ranking *ranking = ranked->ranking;
	Gains *gains = ranking->gains;
	List *children = gains->join->parts[ranked->node].relation.children;
	double value = ranked->node == 0 ? gains->chained : 0;
	double proved =
		ranked->node == 0 ? INFINITY : lazy_queue_bounds(&ranked->queue)[tuple];
	double below = 0;
	ListCell *cell;

	if (proved < needed)
		return proved;
	if (ranked->banning != NULL && is_banned(ranked, tuple))
		return GONE;

	/* The children's old tops are often enough to rule it out. */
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
	return Min(value, proved);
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
		ranking->banned[variable] = arena_array0(
			join->arena, bool, join->relations->dictionaries[variable].count);
	ranking->banned[variable][id] = true;
	part->banning = bms_add_member(part->banning, variable);
	ranking->gains->epoch++;
	MemoryContextSwitchTo(caller);
}

static Annotation
own_gain(Semiring *semiring, int node, uint32 tuple)
{
	const MaxPlus *max_plus = (MaxPlus *) semiring;
	Gains *gains = max_plus->ranking->gains;

	if (!max_plus->revive &&
		lazy_queue_bounds(&max_plus->ranking->parts[node].queue)[tuple] == GONE)
		return semiring->zero;
	return (Annotation){.number =
							(node == 0 ? gains->chained : 0) +
							gain_of_tuple(gains, node, tuple, EVERY_ROLE, 0)};
}

static void
queue_values(Semiring *semiring, const TreeRelation *relation,
			 const Annotation *tuples, const Annotation *groups)
{
	RankedPart *part = &((MaxPlus *) semiring)->ranking->parts[relation->node];
	double *bounds = lazy_queue_bounds(&part->queue);

	for (uint32 i = 0; i < relation->count; i++)
		bounds[i] = tuples[i].number;
	lazy_queue_rebuild(&part->queue);
	for (uint32 i = 0; i < relation->ngroups; i++)
		part->tops[i] = (Top){.value = groups[i].number};
}

/*
 * Make the pass again, as gains have risen.  A tuple that is out of the running
 * stays so, unless "revive".
 */
void
ranking_reset(Ranking *ranking, bool revive)
{
	const JoinTree *join = ranking->gains->join;
	MaxPlus max_plus = {
		{{.number = GONE}, number_max, number_sum, own_gain, queue_values},
		ranking,
		revive};

	for (int node = 0; revive && node < join->plan->nkept; node++)
	{
		foreach_member(variable, ranking->parts[node].banning)
			memset(ranking->banned[variable], false,
				   join->relations->dictionaries[variable].count);
	}
	gains_coarsen(ranking->gains);
	semiring_pass(&max_plus.semiring, &join->parts[0].relation, join->arena);
}

Ranking *
ranking_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	Ranking *ranking = arena_new(join->arena, Ranking);

	ranking->gains = gains;
	ranking->parts = arena_array(join->arena, RankedPart, join->plan->nkept);
	ranking->banned = arena_array0(join->arena, bool *,
								   list_length(join->plan->cq->variables));
	for (int node = 0; node < join->plan->nkept; node++)
	{
		const TreeRelation *relation = &join->parts[node].relation;
		RankedPart *part = &ranking->parts[node];

		*part = (RankedPart){
			.ranking = ranking,
			.node = node,
			.tops = arena_array(join->arena, Top, relation->ngroups)};
		lazy_queue_init(&part->queue, relation->count, join->arena);
	}
	ranking_reset(ranking, true);
	return ranking;
}
