/*
 * mismatch.c
 *		The metrics that ask only whether values are equal: hamming and prefix.
 *
 * Both count levels at which two rows fall into different classes.  Under
 * hamming a level is a column and a class is a value; under prefix a class is
 * the values of all columns up to that one.  Of the n * n ordered pairs, those
 * within a class agree, so a level adds n * n less the squares of the class
 * sizes to the sum.  For the values a a b that is 9 - 4 - 1.
 *
 * The classes of prefix are the nodes of a tree, and Weitzman's diversity is
 * that tree's length less one path from its root to a leaf.
 *
 * As in DISTINCT, NULL equals NULL and differs from any value.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "core/sum.h"
#include "measure/distance/metric.h"

/* Hashing a row costs about as much as comparing this many pairs. */
#define PAIRS_PER_HASH 8

typedef struct CodedRows
{
	Population population;
	RowSet *set;
} CodedRows;

/* The class of each row at one level. */
typedef struct Classes
{
	uint32 *of;
	uint32 count;
} Classes;

static Population *
coded_create(const Columns *columns, Arena *arena)
{
	CodedRows *coded = arena_new(arena, CodedRows);

	coded->set = row_set_create(columns, arena);
	return &coded->population;
}

static void
coded_add(Population *population, const Row *row)
{
	population->count += row_set_add(((CodedRows *) population)->set, row);
}

static const KeyTable *
rows_of(const Population *population)
{
	return &((const CodedRows *) population)->set->rows;
}

/* Everything in one class. */
static Classes
classes_create(const KeyTable *rows, Arena *arena)
{
	return (Classes){arena_array0(arena, uint32, rows->count), 1};
}

/* Classify by a column's value, and if "refine" then by the old class too. */
static void
classify(Classes *classes, const KeyTable *rows, int column, bool refine,
		 Arena *arena)
{
	KeyTable keys;

	key_table_init(&keys, 2, arena);
	for (uint32 i = 0; i < rows->count; i++)
	{
		uint32 key[] = {refine ? classes->of[i] : 0,
						key_table_key(rows, i)[column]};

		CHECK_FOR_INTERRUPTS();
		classes->of[i] = key_table_intern(&keys, key);
	}
	classes->count = keys.count;
	key_table_free(&keys);
}

static double
sum_over_levels(const KeyTable *rows, bool refine, Arena *arena)
{
	Classes classes = classes_create(rows, arena);
	uint32 *sizes = arena_array(arena, uint32, rows->count);
	Sum sum = {0};

	for (int column = 0; column < rows->width; column++)
	{
		uint64 pairs = (uint64) rows->count * rows->count;

		classify(&classes, rows, column, refine, arena);
		memset(sizes, 0, classes.count * sizeof(uint32));
		for (uint32 i = 0; i < rows->count; i++)
			sizes[classes.of[i]]++;
		for (uint32 i = 0; i < classes.count; i++)
			pairs -= (uint64) sizes[i] * sizes[i];
		sum_add(&sum, (double) pairs);
	}
	return sum_value(&sum);
}

static double
hamming_sum(const Population *population, Arena *arena)
{
	return sum_over_levels(rows_of(population), false, arena);
}

static double
prefix_sum(const Population *population, Arena *arena)
{
	return sum_over_levels(rows_of(population), true, arena);
}

/* The closest rows part at the first level that tells all rows apart. */
static double
prefix_min(const Population *population, Arena *arena)
{
	const KeyTable *rows = rows_of(population);
	Classes classes = classes_create(rows, arena);
	int column = -1;

	while (classes.count < rows->count)
		classify(&classes, rows, ++column, true, arena);
	return rows->width - column;
}

static double
prefix_weitzman(const Population *population, Arena *arena)
{
	const KeyTable *rows = rows_of(population);
	Classes classes = classes_create(rows, arena);
	double length = 0;

	for (int column = 0; column < rows->width; column++)
	{
		classify(&classes, rows, column, true, arena);
		length += classes.count - 1;
	}
	return length;
}

static inline int
count_differences(const KeyTable *rows, uint32 a, uint32 b)
{
	const uint32 *a_ids = key_table_key(rows, a);
	const uint32 *b_ids = key_table_key(rows, b);
	int differences = 0;

	for (int i = 0; i < rows->width; i++)
		differences += a_ids[i] != b_ids[i];
	return differences;
}

static double
hamming_distance(const Population *population, uint32 a, uint32 b)
{
	return count_differences(rows_of(population), a, b);
}

/* "floor" is known not to exceed the result. */
static int
closest_pair(const KeyTable *rows, int floor)
{
	int least = rows->width;

	for (uint32 a = 1; a < rows->count && least > floor; a++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 b = 0; b < a; b++)
		{
			int differences = count_differences(rows, a, b);

			least = Min(least, differences);
		}
	}
	return least;
}

/* Do two rows agree on all these columns? */
static bool
has_collision(const KeyTable *rows, const int *columns, int ncolumns,
			  Arena *arena)
{
	uint32 *key = palloc(ncolumns * sizeof(uint32));
	bool found = false;
	KeyTable keys;

	key_table_init(&keys, ncolumns, arena);
	for (uint32 i = 0; i < rows->count && !found; i++)
	{
		CHECK_FOR_INTERRUPTS();
		for (int c = 0; c < ncolumns; c++)
			key[c] = key_table_key(rows, i)[columns[c]];
		found = key_table_intern(&keys, key) < i;
	}
	key_table_free(&keys);
	pfree(key);
	return found;
}

/* Step to the next ascending choice of columns; false after the last. */
static bool
next_choice(int *columns, int ncolumns, int width)
{
	int i = ncolumns - 1;

	while (i >= 0 && columns[i] == width - ncolumns + i)
		i--;
	if (i < 0)
		return false;
	for (columns[i++]++; i < ncolumns; i++)
		columns[i] = columns[i - 1] + 1;
	return true;
}

/*
 * Two rows are within d if they agree once some d columns are left out.  Try
 * d = 1, 2, ... for as long as that is cheaper than comparing all pairs.
 */
static double
hamming_min(const Population *population, Arena *arena)
{
	const KeyTable *rows = rows_of(population);
	int *columns = arena_array(arena, int, rows->width);
	double nchoices = 1;

	for (int distance = 1; distance < rows->width; distance++)
	{
		int nkept = rows->width - distance;

		nchoices = nchoices * (nkept + 1) / distance;
		if (nchoices * PAIRS_PER_HASH > rows->count / 2.0)
			return closest_pair(rows, distance);

		for (int i = 0; i < nkept; i++)
			columns[i] = i;
		do
		{
			if (has_collision(rows, columns, nkept, arena))
				return distance;
		} while (next_choice(columns, nkept, rows->width));
	}
	return rows->width;
}

const Metric hamming_metric = {
	.create = coded_create,
	.add = coded_add,
	.sum = hamming_sum,
	.min = hamming_min,
	.distance = hamming_distance,
};

const Metric prefix_metric = {
	.create = coded_create,
	.add = coded_add,
	.sum = prefix_sum,
	.min = prefix_min,
	.weitzman = prefix_weitzman,
};
