/*
 * diversity.c
 *		diversity_sum, diversity_min, diversity_weitzman and weitzman.
 */
#include "postgres.h"

#include <math.h>

#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/float.h"

#include "api/aggregates/group.h"
#include "measure/distance/metric.h"
#include "measure/distance/weitzman.h"

#define MATRIX_HINT                                                            \
	"Pass the distances between n items as an n by n array, such as '{{0,2},{2,0}}'."

static const char *const metric_names[] = {"hamming", "euclidean", "prefix",
										   NULL};
static const Metric *const metrics[] = {&hamming_metric, &euclidean_metric,
										&prefix_metric};

typedef struct DiversityState
{
	GroupBase group;
	int metric;
	Population *population;
} DiversityState;

typedef double (*Aggregator)(const Metric *metric, const Population *population,
							 Arena *arena);

PGDLLEXPORT PG_FUNCTION_INFO_V1(diversity_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diversity_weitzman_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diversity_sum_final);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diversity_min_final);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diversity_weitzman_final);
PGDLLEXPORT PG_FUNCTION_INFO_V1(weitzman);

static DiversityState *
step(FunctionCallInfo fcinfo)
{
	DiversityState *state = group_state(fcinfo, sizeof(DiversityState));
	GroupBase *group = &state->group;

	if (!group_has_row(group, fcinfo))
		return state;
	state->metric = group_choice(fcinfo, 2, "metric", metric_names,
								 state->population ? state->metric : -1);
	if (state->population == NULL)
		state->population = metrics[state->metric]->create(
			group->reader->columns, &group->arena);
	metrics[state->metric]->add(state->population, group_row(group, fcinfo));
	return state;
}

Datum
diversity_step(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(step(fcinfo));
}

/* Refuses the first row too many, and not only when all have been read. */
Datum
diversity_weitzman_step(PG_FUNCTION_ARGS)
{
	DiversityState *state = step(fcinfo);

	if (state->population != NULL && metrics[state->metric]->weitzman == NULL)
		weitzman_check_count(state->population->count);
	PG_RETURN_POINTER(state);
}

static Datum
checked_diversity(double diversity)
{
	if (!isfinite(diversity))
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("diversity is out of range for type double precision"),
				errhint("Scale the values down."));
	return Float8GetDatum(diversity);
}

static bool
has_pair(const DiversityState *state)
{
	return state != NULL && state->population->count >= 2;
}

static Datum
finish(DiversityState *state, Aggregator aggregate)
{
	Arena *arena;
	double diversity;

	if (!has_pair(state))
		return Float8GetDatum(0);
	arena = arena_create_child(&state->group.arena);
	diversity = aggregate(metrics[state->metric], state->population, arena);
	arena_destroy(arena);
	return checked_diversity(diversity);
}

static double
by_sum(const Metric *metric, const Population *population, Arena *arena)
{
	return metric->sum(population, arena);
}

static double
by_min(const Metric *metric, const Population *population, Arena *arena)
{
	return metric->min(population, arena);
}

static double
by_weitzman(const Metric *metric, const Population *population, Arena *arena)
{
	int count = (int) population->count;
	double *distances;

	if (metric->weitzman != NULL)
		return metric->weitzman(population, arena);

	distances = arena_array(arena, double, count *count);
	for (int i = 0; i < count * count; i++)
		distances[i] = metric->distance(population, i / count, i % count);
	return weitzman_of_matrix(distances, count, arena);
}

Datum
diversity_sum_final(PG_FUNCTION_ARGS)
{
	return finish(group_result(fcinfo), by_sum);
}

Datum
diversity_min_final(PG_FUNCTION_ARGS)
{
	if (!has_pair(group_result(fcinfo)))
		PG_RETURN_NULL();
	return finish(group_result(fcinfo), by_min);
}

Datum
diversity_weitzman_final(PG_FUNCTION_ARGS)
{
	return finish(group_result(fcinfo), by_weitzman);
}

static void
check_distance(ArrayType *matrix, int row, int column)
{
	const double *distances = (const double *) ARR_DATA_PTR(matrix);
	int count = ARR_DIMS(matrix)[0];
	double distance = distances[row * count + column];
	const char *rule = NULL;

	if (!isfinite(distance) || distance < 0)
		rule = "distances must be finite and not negative";
	else if (row == column && distance != 0)
		rule = "the distance from an item to itself must be 0";
	else if (column < row && distance != distances[column * count + row])
		rule = "distances must be the same in both directions";
	if (rule != NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s, but element [%d][%d] is %s", rule,
					   row + ARR_LBOUND(matrix)[0],
					   column + ARR_LBOUND(matrix)[1],
					   float8out_internal(distance)),
				errhint(MATRIX_HINT));
}

Datum
weitzman(PG_FUNCTION_ARGS)
{
	ArrayType *matrix = PG_GETARG_ARRAYTYPE_P(0);
	Arena *arena;
	double diversity;
	int count;

	if (ARR_NDIM(matrix) == 0)
		PG_RETURN_FLOAT8(0);
	count = ARR_DIMS(matrix)[0];
	if (ARR_NDIM(matrix) != 2 || ARR_DIMS(matrix)[1] != count)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("distances must be a square matrix, not an array %s",
					   TextDatumGetCString(DirectFunctionCall1(
						   array_dims, PointerGetDatum(matrix)))),
				errhint(MATRIX_HINT));
	if (array_contains_nulls(matrix))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("distances must not be null"), errhint(MATRIX_HINT));
	weitzman_check_count(count);
	for (int i = 0; i < count * count; i++)
		check_distance(matrix, i / count, i % count);

	arena = arena_create();
	diversity =
		weitzman_of_matrix((const double *) ARR_DATA_PTR(matrix), count, arena);
	arena_destroy(arena);
	return checked_diversity(diversity);
}
