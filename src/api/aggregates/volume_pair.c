/*
 * volume_pair.c
 *		volume_marginal and volume_distance: the paper's two ways to get a
 *		distance out of a volume.
 */
#include "postgres.h"

#include "api/aggregates/call_cache.h"
#include "core/rows/row_set.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_marginal);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_distance);

static double
marginal(Measure *measure, BallId added, BallId present)
{
	double gain;

	measure_cover(measure, present);
	gain = measure_gain(measure, added);
	measure_uncover(measure, present);
	return gain;
}

/* A kind that depends on the data has just these two rows to go by. */
static const Binding *
survey_pair(FunctionCallInfo fcinfo, RowReader *reader, const Binding *binding,
			Arena *arena)
{
	Survey *survey = survey_begin(binding, arena);

	for (int i = 0; i < 2; i++)
		survey_add(survey, row_reader_read(reader, PG_GETARG_DATUM(i), false));
	return survey_finish(survey);
}

/* The symmetric difference is what a adds to b, and what b adds to a. */
static double
compare(FunctionCallInfo fcinfo, bool both_ways)
{
	Arena *arena = arena_create();
	RowReader *reader = call_cache_argument(fcinfo, 0);
	const Binding *binding =
		call_cache_bind(call_cache_of(fcinfo), reader, PG_GETARG_DATUM(2),
						ASSIGNMENT_DATUM, arena)
			->binding;
	Measure *measure = measure_create(
		binding->needs_survey ? survey_pair(fcinfo, reader, binding, arena)
							  : binding,
		arena);
	RowSet *answers =
		binding->counts_answers ? row_set_create(reader->columns, arena) : NULL;
	double result = 0;

	require_no_places(binding);
	for (int i = 0; i < 2; i++)
	{
		const Row *row = row_reader_read(reader, PG_GETARG_DATUM(i), false);

		if (answers == NULL || row_set_add(answers, row))
			measure_add(measure, row);
	}

	/* Equal rows are one answer, which adds nothing to itself. */
	if (measure->nballs == 2)
		result =
			marginal(measure, 0, 1) + (both_ways ? marginal(measure, 1, 0) : 0);
	arena_destroy(arena);
	return checked_volume(result);
}

Datum
volume_marginal(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(compare(fcinfo, false));
}

Datum
volume_distance(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(compare(fcinfo, true));
}
