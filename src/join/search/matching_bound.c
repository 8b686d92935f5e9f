/*
 * matching_bound.c
 *		A bound on what the remaining nodes can gain, counting each thing once.
 *
 * Say that one airline is left uncovered, or that one weighs 1000.  The
 * max-plus bound counts it for each leg of a trip, and every trip that flies it
 * throughout looks better than it is.  This bound ignores the join instead.
 * Each place in a node's balls is a slot, which some things can fill; the best
 * that the slots can hold is a matching of greatest weight.  Matchable sets are
 * a matroid, so we find it by trying the heaviest things first.
 *
 * Building the graph reads all tuples, so the search asks for it only when it
 * has done as much work itself.  Gains only fall, so an old graph still gives a
 * bound.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "join/search/matching_bound.h"

#define MAX_SLOTS 64

typedef uint64 SlotSet;

typedef struct Matchable
{
	double gain;
	SlotSet slots;
	ThingId thing;
} Matchable;

/* Of one overlapping term. */
typedef struct SlotGraph
{
	int term;
	SlotSet *slots_from;	   /* by node: its slots and those of later nodes */
	Matchable *things_by_gain; /* the heaviest first */
	uint32 nlisted;
} SlotGraph;

struct MatchingBound
{
	Arena *arena;
	int ngraphs;
	SlotGraph *graphs;
	double *unmatched; /* by node: the most that other terms gain from it on */
};

typedef struct Matching
{
	SlotSet open;
	SlotSet filled;
	SlotSet tried;
	SlotSet occupants[MAX_SLOTS]; /* the slots that each could move to */
} Matching;

#define ST_SORT sort_by_falling_gain
#define ST_ELEMENT_TYPE Matchable
#define ST_COMPARE(a, b) (((a)->gain < (b)->gain) - ((a)->gain > (b)->gain))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Find a thing a slot, moving others if need be. */
static bool
place(Matching *matching, SlotSet wanted)
{
	SlotSet choices;

	while ((choices = wanted & matching->open & ~matching->tried) != 0)
	{
		SlotSet empty = choices & ~matching->filled;
		int slot = pg_rightmost_one_pos64(empty != 0 ? empty : choices);

		matching->tried |= (SlotSet) 1 << slot;
		if (empty != 0 || place(matching, matching->occupants[slot]))
		{
			matching->filled |= (SlotSet) 1 << slot;
			matching->occupants[slot] = wanted;
			return true;
		}
	}
	return false;
}

static double
best_matching(const SlotGraph *graph, Overlap *overlap, int node, bool relies)
{
	Matching matching;
	double sum = 0;

	matching.open = graph->slots_from[node];
	matching.filled = 0;
	for (uint32 i = 0;
		 i < graph->nlisted && (matching.open & ~matching.filled) != 0; i++)
	{
		const Matchable *matchable = &graph->things_by_gain[i];
		HeldThing thing = {graph->term, matchable->thing};

		if ((matchable->slots & matching.open) == 0 ||
			(relies ? overlap_rely_on(overlap, thing)
					: overlap_holds(overlap, thing)))
			continue;
		matching.tried = 0;
		if (place(&matching, matchable->slots))
			sum += matchable->gain;
		else
			matching.open &= ~matching.tried; /* no later thing can free them */
	}
	return sum;
}

/*
 * The most that this node and the later ones can add to the held things, if
 * that is less than "needed"; otherwise infinity.
 */
double
matching_bound_at(const MatchingBound *matchings, Overlap *overlap, int node,
				  double needed)
{
	double bound = matchings->unmatched[node];

	for (int i = 0; i < matchings->ngraphs; i++)
		bound += best_matching(&matchings->graphs[i], overlap, node, false);
	if (bound >= needed)
		return INFINITY;

	/*
	 * Only now do the held things that it passed over become part of a proof.
	 */
	for (int i = 0; i < matchings->ngraphs; i++)
		best_matching(&matchings->graphs[i], overlap, node, true);
	return bound;
}

/* Set the slots of each thing.  Returns their number, which can be too many. */
static uint32
find_slots(const JoinTree *join, const Coverage *coverage, SlotGraph *graph)
{
	uint32 nslots = 0;

	for (int node = join->plan->nkept - 1; node >= 0; node--)
	{
		const PartBalls *balls = &join->balls[node];
		uint32 first = nslots;

		for (BallId ball = balls->first; ball < balls->end; ball++)
		{
			uint32 size;
			const ThingId *things = coverage_ball(coverage, ball, &size);

			CHECK_FOR_INTERRUPTS();
			if (size > MAX_SLOTS - first)
				return MAX_SLOTS + 1;
			nslots = Max(nslots, first + size);
			for (uint32 i = 0; i < size; i++)
				graph->things_by_gain[things[i]].slots |= (SlotSet) 1
														  << (first + i);
		}
		graph->slots_from[node] =
			nslots < MAX_SLOTS ? ((SlotSet) 1 << nslots) - 1 : ~(SlotSet) 0;
	}
	return nslots;
}

/* Of a slot's heaviest "nslots" things, one is always free to fill it. */
static void
shortlist(SlotGraph *graph, uint32 count, uint32 nslots)
{
	uint32 listed[MAX_SLOTS] = {0};

	sort_by_falling_gain(graph->things_by_gain, count);
	for (uint32 i = 0; i < count; i++)
	{
		bool is_wanted = false;

		for (SlotSet slots = graph->things_by_gain[i].slots; slots != 0;
			 slots &= slots - 1)
			is_wanted |= listed[pg_rightmost_one_pos64(slots)]++ < nslots;
		if (is_wanted)
			graph->things_by_gain[graph->nlisted++] = graph->things_by_gain[i];
	}
}

static bool
build_graph(const Gains *gains, SlotGraph *graph, Arena *arena)
{
	const GainTerm *term = &gains->terms[graph->term];
	uint32 nslots;
	uint32 count = 0;

	graph->slots_from = arena_array(arena, SlotSet, gains->join->plan->nkept);
	graph->things_by_gain = arena_array0(arena, Matchable, term->nthings);
	nslots = find_slots(gains->join, term->coverage, graph);
	if (nslots > MAX_SLOTS)
		return false;

	for (ThingId thing = 0; thing < term->nthings; thing++)
	{
		Matchable matchable = {gain_of_thing(gains, term, thing),
							   graph->things_by_gain[thing].slots, thing};

		if (matchable.gain > 0)
			graph->things_by_gain[count++] = matchable;
	}
	shortlist(graph, count, nslots);
	return true;
}

static double
greatest_gain(Gains *gains, int node, int roles)
{
	double greatest = 0;

	for (uint32 i = 0; i < gains->join->parts[node].relation.count; i++)
	{
		double gain = gain_of_tuple(gains, node, i, roles, greatest);

		CHECK_FOR_INTERRUPTS();
		greatest = Max(greatest, gain);
	}
	return greatest;
}

MatchingBound *
matching_bound_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	Arena *arena = arena_create_child(join->arena);
	MatchingBound *matchings = arena_new(arena, MatchingBound);
	int unmatched_roles = ~ROLE_BIT(ROLE_OVERLAPPING);

	matchings->arena = arena;
	matchings->graphs = arena_array0(arena, SlotGraph, join->measure->nterms);
	for (int i = 0; i < join->measure->nterms; i++)
	{
		if (gains->terms[i].role != ROLE_OVERLAPPING)
			continue;
		matchings->graphs[matchings->ngraphs].term = i;
		if (!build_graph(gains, &matchings->graphs[matchings->ngraphs++],
						 arena))
			unmatched_roles = EVERY_ROLE;
	}
	if (unmatched_roles == EVERY_ROLE)
		matchings->ngraphs = 0;

	matchings->unmatched = arena_array0(arena, double, join->plan->nkept + 1);
	for (int node = join->plan->nkept - 1; node >= 0; node--)
		matchings->unmatched[node] =
			matchings->unmatched[node + 1] +
			greatest_gain(gains, node, unmatched_roles);
	return matchings;
}

void
matching_bound_free(MatchingBound *matchings)
{
	arena_destroy(matchings->arena);
}
