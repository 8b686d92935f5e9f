/*
 * ears.c
 *		GYO reduction: finding a join tree by removing ears.
 *
 * An edge is an ear if one other edge, its host, has every variable that it
 * shares with the rest.  In R(a, b), S(b, c), T(c, d), R is an ear of S, and
 * then S is an ear of T.  A query is acyclic if this leaves a single edge, and
 * the links from ears to hosts are then a join tree.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/ears.h"
#include "join/shape.h"

Ears
ears_begin(List *edges)
{
	Ears ears = {edges, bms_add_range(NULL, 0, list_length(edges) - 1),
				 palloc(list_length(edges) * sizeof(int))};

	for (int i = 0; i < list_length(edges); i++)
		ears.hosts[i] = NONE;
	return ears;
}

/* The variables of an edge that are needed, or are in another remaining one. */
static Bitmapset *
shared_variables(const Ears *ears, int edge, const Bitmapset *needed)
{
	Bitmapset *shared = bms_copy(needed);

	foreach_member(other, ears->remaining)
	{
		if (other != edge)
			shared = bms_add_members(shared, list_nth(ears->edges, other));
	}
	return bms_int_members(shared, list_nth(ears->edges, edge));
}

static int
find_host(const Ears *ears, int edge, const Bitmapset *needed)
{
	Bitmapset *shared = shared_variables(ears, edge, needed);
	int host = NONE;

	foreach_member(other, ears->remaining)
	{
		if (host == NONE && other != edge &&
			bms_is_subset(shared, list_nth(ears->edges, other)))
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
ears_remove(Ears *ears, const Bitmapset *needed, const Bitmapset *pinned)
{
	for (bool removed = true; removed;)
	{
		removed = false;
		for (int edge = list_length(ears->edges) - 1; edge >= 0; edge--)
		{
			CHECK_FOR_INTERRUPTS();
			if (!bms_is_member(edge, ears->remaining) ||
				bms_is_member(edge, pinned))
				continue;
			ears->hosts[edge] = find_host(ears, edge, needed);
			if (ears->hosts[edge] == NONE)
				continue;
			ears->remaining = bms_del_member(ears->remaining, edge);
			removed = true;
		}
	}
}

/* The remaining edges, without the variables that matter to no other. */
List *
ears_residue(const Ears *ears, const Bitmapset *needed)
{
	List *residue = NIL;

	foreach_member(edge, ears->remaining)
		residue = lappend(residue, shared_variables(ears, edge, needed));
	return residue;
}
