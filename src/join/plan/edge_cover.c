/*
 * edge_cover.c
 *		The fractional edge cover number of a set of vertices.
 *
 * This is the least total weight that edges can be given so that those at each
 * vertex weigh at least 1.  If it is r, a join of tables of n rows on those
 * variables has at most n^r rows.  For a triangle each edge weighs 1/2.
 *
 * We solve the dual program: the most weight that vertices can be given so that
 * those of each edge weigh at most 1.  Zero is feasible there, so the simplex
 * method needs no first phase.  Bland's rule keeps it from cycling.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "join/plan/edge_cover.h"

#define EPSILON 1e-9

/* A row for each edge, then the objective; the last column is the constant. */
typedef struct Tableau
{
	int nrows;
	int ncolumns;
	double *cells;
	int *row_labels; /* the numbers of the variables, for Bland's rule */
	int *column_labels;
} Tableau;

static inline double *
cell(const Tableau *tableau, int row, int column)
{
	return &tableau->cells[row * (tableau->ncolumns + 1) + column];
}

static int
entering_column(const Tableau *tableau)
{
	const int *labels = tableau->column_labels;
	int best = -1;

	for (int j = 0; j < tableau->ncolumns; j++)
	{
		if (*cell(tableau, tableau->nrows, j) < -EPSILON &&
			(best < 0 || labels[j] < labels[best]))
			best = j;
	}
	return best;
}

static int
leaving_row(const Tableau *tableau, int column)
{
	const int *labels = tableau->row_labels;
	double least = INFINITY;
	int best = 0;

	for (int i = 0; i < tableau->nrows; i++)
	{
		double ratio;

		if (*cell(tableau, i, column) <= EPSILON)
			continue;
		ratio =
			*cell(tableau, i, tableau->ncolumns) / *cell(tableau, i, column);
		if (ratio < least - EPSILON ||
			(ratio < least + EPSILON && labels[i] < labels[best]))
		{
			least = ratio;
			best = i;
		}
	}
	return best;
}

static void
pivot(Tableau *tableau, int row, int column)
{
	double divisor = *cell(tableau, row, column);
	int label = tableau->row_labels[row];

	*cell(tableau, row, column) = 1;
	for (int j = 0; j <= tableau->ncolumns; j++)
		*cell(tableau, row, j) /= divisor;

	for (int i = 0; i <= tableau->nrows; i++)
	{
		double factor = *cell(tableau, i, column);

		if (i == row || factor == 0)
			continue;
		*cell(tableau, i, column) = 0;
		for (int j = 0; j <= tableau->ncolumns; j++)
			*cell(tableau, i, j) -= factor * *cell(tableau, row, j);
	}
	tableau->row_labels[row] = tableau->column_labels[column];
	tableau->column_labels[column] = label;
}

/* Every vertex must be in some edge. */
double
edge_cover_number(VertexSet vertices, const VertexSet *edges, int nedges)
{
	int ncolumns = pg_popcount64(vertices);
	int *labels = palloc((nedges + ncolumns) * sizeof(int));
	Tableau tableau = {nedges, ncolumns,
					   palloc0((nedges + 1) * (ncolumns + 1) * sizeof(double)),
					   labels + ncolumns, labels};
	double number;

	for (int i = 0; i < nedges + ncolumns; i++)
		labels[i] = i;
	for (int j = 0; vertices != 0; j++, vertices &= vertices - 1)
	{
		for (int i = 0; i < nedges; i++)
			*cell(&tableau, i, j) = (edges[i] & vertices & -vertices) != 0;
		*cell(&tableau, nedges, j) = -1;
	}
	for (int i = 0; i < nedges; i++)
		*cell(&tableau, i, ncolumns) = 1;

	for (int column; (column = entering_column(&tableau)) >= 0;)
	{
		CHECK_FOR_INTERRUPTS();
		pivot(&tableau, leaving_row(&tableau, column), column);
	}

	/* Rounded, so that equal numbers compare equal. */
	number = rint(*cell(&tableau, nedges, ncolumns) * 1e6) / 1e6;
	pfree(tableau.cells);
	pfree(labels);
	return number;
}
