/*
 * least.c
 *		How early the best completions of a tuple can sort.
 *
 * Call a choice of tuples in a subtree "tight" if their gains add up to the top
 * of their group.  We annotate each group with the least ranks, compared as
 * ORDER BY does, of any tight choice.  Subtrees have different keys, so the
 * least choice for a tuple is made of the least choices of its children.
 *
 * This is as lazy as ranking.c.  While a group's top stays the same, choices
 * only cease to be tight, so its old ranks are a lower bound.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/search/least.h"

typedef struct LeastChoice
{
	double top;	  /* for which it was tight; NaN if it is of no use */
	uint64 epoch; /* in which it was the least */
	uint32 tuple; /* the first that leads to its ranks */
} LeastChoice;

typedef struct LeastPart
{
	SubtreeKeys subtree;
	List *children;		  /* TreeRelations of those whose subtrees have keys */
	LeastChoice *choices; /* by group; NULL at the root and without keys */
	uint32 *ranks;		  /* by group, then key */
	uint32 *workspace;	  /* by key */
} LeastPart;

struct LeastRanks
{
	Ranking *ranking;
	const JoinTree *join;
	int nkeys;
	LeastPart *parts;
};

static inline int
compare_ranks(const SubtreeKeys *subtree, const uint32 *a, const uint32 *b)
{
	for (int i = 0; i < subtree->count; i++)
	{
		int key = subtree->keys[i];

		if (a[key] != b[key])
			return a[key] < b[key] ? -1 : 1;
	}
	return 0;
}

static inline void
copy_ranks(const SubtreeKeys *subtree, uint32 *to, const uint32 *from)
{
	for (int i = 0; i < subtree->count; i++)
		to[subtree->keys[i]] = from[subtree->keys[i]];
}

/* As least_of_tuple(), but unless "is_exact" a lower bound will do. */
static inline const uint32 *
gather_ranks(LeastRanks *least, int node, uint32 tuple, bool is_exact)
{
	const LeastPart *part = &least->parts[node];
	uint32 *const *own = least->join->parts[node].ranks;
	ListCell *cell;

	for (int i = 0; i < part->subtree.count; i++)
	{
		int key = part->subtree.keys[i];

		if (own[key] != NULL)
			part->workspace[key] = own[key][tuple];
	}
	foreach(cell, part->children)
	{
		const TreeRelation *child = lfirst(cell);
		const LeastPart *below = &least->parts[child->node];
		uint32 group = child->joins[tuple];
		const LeastChoice *choice = &below->choices[group];

		if (choice->epoch != least->ranking->gains->epoch &&
			(is_exact ||
			 choice->top !=
				 ranking_top(least->ranking, child->node, group)->value))
			least_of_group(least, child->node, group, NULL);
		copy_ranks(&below->subtree, part->workspace,
				   below->ranks + (Size) group * least->nkeys);
	}
	return part->workspace;
}

/*
 * The least ranks of this tuple with tight choices below it.  They are valid
 * until the next call for this node or one above it.
 */
const uint32 *
least_of_tuple(LeastRanks *least, int node, uint32 tuple)
{
	return gather_ranks(least, node, tuple, true);
}

static bool
is_tight(RankedPart *ranked, uint32 tuple, double top)
{
	double *bound = &lazy_queue_bounds(&ranked->queue)[tuple];

	if (*bound >= top)
		*bound = ranking_appraise(ranked, tuple, top);
	return *bound >= top;
}

static void
find_least_choice(LeastRanks *least, int node, uint32 group, Top top)
{
	LeastPart *part = &least->parts[node];
	LeastChoice *choice = &part->choices[group];
	RankedPart *ranked = &least->ranking->parts[node];
	const double *bounds = lazy_queue_bounds(&ranked->queue);
	uint32 *ranks = part->ranks + (Size) group * least->nkeys;
	uint32 end = least->join->parts[node].starts[group + 1];

	if (choice->top == top.value &&
		is_tight(ranked, choice->tuple, top.value) &&
		compare_ranks(&part->subtree,
					  least_of_tuple(least, node, choice->tuple), ranks) == 0)
		return;

	/* The top is the first tight tuple, in the order of the node's own keys. */
	choice->top = top.value;
	choice->tuple = top.tuple;
	copy_ranks(&part->subtree, ranks, least_of_tuple(least, node, top.tuple));
	if (part->children == NIL)
		return;

	for (uint32 tuple = top.tuple + 1; tuple < end; tuple++)
	{
		CHECK_FOR_INTERRUPTS();
		if (bounds[tuple] >= top.value &&
			compare_ranks(&part->subtree,
						  gather_ranks(least, node, tuple, false), ranks) < 0 &&
			is_tight(ranked, tuple, top.value) &&
			compare_ranks(&part->subtree, least_of_tuple(least, node, tuple),
						  ranks) < 0)
		{
			choice->tuple = tuple;
			copy_ranks(&part->subtree, ranks, part->workspace);
		}
	}
}

/*
 * The least ranks of a tight choice, in a subtree that has keys.  If "tuple" is
 * not NULL, it gets the group's tuple in that choice.  Neither means anything
 * if all of the group is out of the running.
 */
const uint32 *
least_of_group(LeastRanks *least, int node, uint32 group, uint32 *tuple)
{
	LeastPart *part = &least->parts[node];
	LeastChoice *choice = &part->choices[group];

	if (choice->epoch != least->ranking->gains->epoch)
	{
		Top top = *ranking_top(least->ranking, node, group);

		check_stack_depth();
		if (top.value != GONE)
			find_least_choice(least, node, group, top);
		choice->epoch = least->ranking->gains->epoch;
	}
	if (tuple != NULL)
		*tuple = choice->tuple;
	return part->ranks + (Size) group * least->nkeys;
}

const SubtreeKeys *
least_keys(const LeastRanks *least, int node)
{
	return &least->parts[node].subtree;
}

/* For when gains have risen. */
void
least_reset(LeastRanks *least)
{
	for (int node = 1; node < least->join->plan->nkept; node++)
	{
		LeastChoice *choices = least->parts[node].choices;
		uint32 ngroups = least->join->parts[node].relation.ngroups;

		for (uint32 i = 0; choices != NULL && i < ngroups; i++)
			choices[i] = (LeastChoice){.top = NAN};
	}
}

/* Returns the keys of the subtree. */
static Bitmapset *
init_subtree(LeastRanks *least, int node)
{
	const JoinTree *join = least->join;
	const TreeRelation *relation = &join->parts[node].relation;
	LeastPart *part = &least->parts[node];
	Bitmapset *keys = bms_copy(join->plan->nodes[node].sort_keys);
	ListCell *cell;

	check_stack_depth();
	foreach(cell, relation->children)
	{
		TreeRelation *child = lfirst(cell);
		Bitmapset *below = init_subtree(least, child->node);

		if (!bms_is_empty(below))
			part->children = lappend(part->children, child);
		keys = bms_join(keys, below);
	}

	part->workspace = arena_array0(join->arena, uint32, least->nkeys);
	part->subtree.keys = arena_array(join->arena, int, least->nkeys);
	foreach_member(key, keys)
		part->subtree.keys[part->subtree.count++] = key;
	if (node > 0 && part->subtree.count > 0)
	{
		part->choices =
			arena_array(join->arena, LeastChoice, relation->ngroups);
		part->ranks = arena_array0(join->arena, uint32,
								   (Size) relation->ngroups * least->nkeys);
	}
	return keys;
}

LeastRanks *
least_create(Ranking *ranking)
{
	const JoinTree *join = ranking->gains->join;
	LeastRanks *least = arena_new(join->arena, LeastRanks);

	*least =
		(LeastRanks){ranking, join, list_length(join->plan->cq->order),
					 arena_array0(join->arena, LeastPart, join->plan->nkept)};
	init_subtree(least, 0);
	least_reset(least);
	return least;
}
