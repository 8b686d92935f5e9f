/*
 * metric.h
 *		The distance-based diversities that the paper compares volumes with.
 */
#ifndef VOLDIV_METRIC_H
#define VOLDIV_METRIC_H

#include "core/rows/columns.h"

/* A set of distinct rows.  Each metric extends this. */
typedef struct Population
{
	uint32 count;
} Population;

/* Any of these may leak into the current memory context. */
typedef struct Metric
{
	Population *(*create)(const Columns *columns, Arena *arena);
	void (*add)(Population *population, const Row *row);

	/*
	 * The rest need two rows or more.  They leave the population as it is, and
	 * their workspace in the arena.
	 */
	double (*sum)(const Population *population, Arena *arena);
	double (*min)(const Population *population, Arena *arena);

	/* An ultrametric has the first; any other metric has the second. */
	double (*weitzman)(const Population *population, Arena *arena);
	double (*distance)(const Population *population, uint32 a, uint32 b);
} Metric;

extern const Metric hamming_metric;
extern const Metric prefix_metric;
extern const Metric euclidean_metric;

#endif
