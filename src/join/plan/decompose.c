/*
 * decompose.c
 *		Tree decompositions of least fractional hypertree width.
 *
 * Eliminate the variables one by one.  Each makes a bag of itself and its
 * remaining neighbors, who then become neighbors of each other.  In the cycle
 * a-b-c-d, eliminating a makes the bag {a, b, d} and leaves the triangle b-c-d.
 * Every order gives a decomposition, and some order gives the best one.
 *
 * A variable's bag depends on which variables went before it, but not on their
 * order.  So the best order is a shortest path through the subsets, which we
 * find exactly for small queries; for others we take the cheapest bag first.
 *
 * Variables that are eliminated last have bags of their own at the top of the
 * tree.  With the free variables last, the decomposition is free-connex.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "join/plan/conjunctive.h"
#include "join/plan/decompose.h"
#include "join/plan/edge_cover.h"

#define SINGLETON(vertex) ((VertexSet) 1 << (vertex))

#define foreach_vertex(vertex, graph, set)                                     \
	for (int(vertex) = 0; (vertex) < (graph)->nvertices; (vertex)++)           \
		if (SINGLETON(vertex) & (set))

typedef struct Hypergraph
{
	int nvertices;
	int variables[MAX_VERTICES];
	VertexSet neighbors[MAX_VERTICES];
	VertexSet all;
	VertexSet on_top;
	int nedges;
	VertexSet *edges;
	double *widths; /* by bag, 0 until known; NULL in a large graph */
} Hypergraph;

/* Of an order, or of one step in it. */
typedef struct Price
{
	double width;
	double rows; /* in all bags, for tables of a million; breaks ties */
} Price;

static VertexSet
bag_of(const Hypergraph *graph, VertexSet eliminated, int vertex)
{
	VertexSet reached = SINGLETON(vertex);
	VertexSet expanded = 0;
	VertexSet pending = reached;

	while (pending != 0)
	{
		int next = pg_rightmost_one_pos64(pending);

		expanded |= SINGLETON(next);
		reached |= graph->neighbors[next];
		pending = reached & eliminated & ~expanded;
	}
	return reached & ~eliminated;
}

static Price
price_of(Hypergraph *graph, VertexSet bag)
{
	double width = graph->widths != NULL ? graph->widths[bag] : 0;

	if (width == 0)
		width = edge_cover_number(bag, graph->edges, graph->nedges);
	if (graph->widths != NULL)
		graph->widths[bag] = width;
	return (Price){width, ldexp(1, (int) (20 * width) + pg_popcount64(bag))};
}

static bool
is_cheaper(Price a, Price b)
{
	return a.width < b.width || (a.width == b.width && a.rows < b.rows);
}

/* The vertices that may go next. */
static VertexSet
candidates(const Hypergraph *graph, VertexSet eliminated)
{
	VertexSet remaining = graph->all & ~eliminated;

	return (remaining & ~graph->on_top) != 0 ? remaining & ~graph->on_top
											 : remaining;
}

/* For each set of eliminated vertices, the one that had best go next. */
static int8 *
best_choices(Hypergraph *graph)
{
	Price *prices = palloc0((graph->all + 1) * sizeof(Price));
	int8 *choices = palloc(graph->all + 1);

	graph->widths = palloc0((graph->all + 1) * sizeof(double));
	for (VertexSet eliminated = graph->all; eliminated-- > 0;)
	{
		VertexSet next = candidates(graph, eliminated);

		CHECK_FOR_INTERRUPTS();
		prices[eliminated].width = INFINITY;
		foreach_vertex(vertex, graph, next)
		{
			Price step = price_of(graph, bag_of(graph, eliminated, vertex));
			Price rest = prices[eliminated | SINGLETON(vertex)];
			Price both = {Max(step.width, rest.width), step.rows + rest.rows};

			if (is_cheaper(both, prices[eliminated]))
			{
				prices[eliminated] = both;
				choices[eliminated] = (int8) vertex;
			}
		}
	}
	pfree(prices);
	return choices;
}

static int
cheapest_choice(Hypergraph *graph, VertexSet eliminated)
{
	VertexSet next = candidates(graph, eliminated);
	Price least = {INFINITY, 0};
	int choice = 0;

	foreach_vertex(vertex, graph, next)
	{
		Price step = price_of(graph, bag_of(graph, eliminated, vertex));

		if (is_cheaper(step, least))
		{
			least = step;
			choice = vertex;
		}
	}
	return choice;
}

static VertexSet
vertices_of(const Hypergraph *graph, const Bitmapset *variables)
{
	VertexSet set = 0;

	for (int i = 0; i < graph->nvertices; i++)
	{
		if (bms_is_member(graph->variables[i], variables))
			set |= SINGLETON(i);
	}
	return set;
}

static bool
read_hypergraph(Hypergraph *graph, List *edges, const Bitmapset *on_top)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach(cell, edges)
		variables = bms_add_members(variables, lfirst(cell));
	if (bms_num_members(variables) > MAX_VERTICES)
		return false;

	foreach_member(variable, variables)
		graph->variables[graph->nvertices++] = variable;
	graph->all = vertices_of(graph, variables);
	graph->on_top = vertices_of(graph, on_top);
	graph->edges = palloc(list_length(edges) * sizeof(VertexSet));
	foreach(cell, edges)
	{
		VertexSet edge = vertices_of(graph, lfirst(cell));

		graph->edges[graph->nedges++] = edge;
		foreach_vertex(vertex, graph, edge)
			graph->neighbors[vertex] |= edge;
	}
	return true;
}

static bool
is_within_any(const Bitmapset *bag, List *sets)
{
	ListCell *cell;

	foreach(cell, sets)
	{
		if (bms_is_subset(bag, lfirst(cell)))
			return true;
	}
	return false;
}

/*
 * "edges" are sets of variables, and become acyclic once the bags are added to
 * them.  Returns false if there are more than MAX_VERTICES variables.
 */
bool
decompose(List *edges, const Bitmapset *on_top, Decomposition *result)
{
	Hypergraph graph = {0};
	const int8 *choices = NULL;

	if (!read_hypergraph(&graph, edges, on_top))
		return false;
	if (graph.nvertices <= MAX_EXACT_VARIABLES)
		choices = best_choices(&graph);

	*result = (Decomposition){NIL, 1};
	for (VertexSet eliminated = 0; eliminated != graph.all;)
	{
		int next = choices != NULL ? choices[eliminated]
								   : cheapest_choice(&graph, eliminated);
		VertexSet bag = bag_of(&graph, eliminated, next);
		Bitmapset *variables = NULL;

		foreach_vertex(vertex, &graph, bag)
			variables = bms_add_member(variables, graph.variables[vertex]);
		if (!is_within_any(variables, edges) &&
			!is_within_any(variables, result->bags))
			result->bags = lappend(result->bags, variables);
		result->width = Max(result->width, price_of(&graph, bag).width);
		eliminated |= SINGLETON(next);
	}
	return true;
}
