/*
 * gyo.c
 *		GYO reduction: finding a join tree by removing ears.
 *
 * An edge is an ear if one other edge, its host, has every variable that it
 * shares with the rest.  In R(a, b), S(b, c), T(c, d), R is an ear of S, and
 * then S is an ear of T.  A query is acyclic if this leaves a single edge, and
 * the links from ears to hosts are then a join tree.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/plan/conjunctive.h"
#include "join/plan/gyo.h"

Gyo
gyo_begin(List *edges)
{
	Gyo gyo = {edges, bms_add_range(NULL, 0, list_length(edges) - 1),
			   palloc(list_length(edges) * sizeof(int))};

	for (int i = 0; i < list_length(edges); i++)
		gyo.hosts[i] = NONE;
	return gyo;
}

/* The variables of an edge that are needed, or are in another remaining one. */
static Bitmapset *
shared_variables(const Gyo *gyo, int edge, const Bitmapset *needed)
{
	Bitmapset *shared = bms_copy(needed);

	foreach_member(other, gyo->remaining)
	{
		if (other != edge)
			shared = bms_add_members(shared, list_nth(gyo->edges, other));
	}
	return bms_int_members(shared, list_nth(gyo->edges, edge));
}

static int
find_host(const Gyo *gyo, int edge, const Bitmapset *needed)
{
	Bitmapset *shared = shared_variables(gyo, edge, needed);
	int host = NONE;

	foreach_member(other, gyo->remaining)
	{
		if (host == NONE && other != edge &&
			bms_is_subset(shared, list_nth(gyo->edges, other)))
			host = other;
	}
	bms_free(shared);
	return host;
}

/*
 * Remove ears for as long as there are any, later edges first, but keep the
 * "pinned" edges and some edge for each of the "needed" variables.
 */
void
gyo_reduce(Gyo *gyo, const Bitmapset *needed, const Bitmapset *pinned)
{
	for (bool removed = true; removed;)
	{
		removed = false;
		for (int edge = list_length(gyo->edges) - 1; edge >= 0; edge--)
		{
			CHECK_FOR_INTERRUPTS();
			if (!bms_is_member(edge, gyo->remaining) ||
				bms_is_member(edge, pinned))
				continue;
			gyo->hosts[edge] = find_host(gyo, edge, needed);
			if (gyo->hosts[edge] == NONE)
				continue;
			gyo->remaining = bms_del_member(gyo->remaining, edge);
			removed = true;
		}
	}
}

/* The remaining edges, without the variables that matter to no other. */
List *
gyo_residue(const Gyo *gyo, const Bitmapset *needed)
{
	List *residue = NIL;

	foreach_member(edge, gyo->remaining)
		residue = lappend(residue, shared_variables(gyo, edge, needed));
	return residue;
}
