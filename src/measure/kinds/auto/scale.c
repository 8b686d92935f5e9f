/*
 * scale.c
 *		Where a number lies among those of its column.
 *
 * Equal steps of the range show gaps and outliers, but one outlier leaves all
 * other numbers in the first step.  Equal steps of rank show where the numbers
 * crowd.  A scale has both, and one search among their cuts finds both steps.
 *
 * Ranks are estimated from a sample of the distinct numbers: those whose hash
 * is under a threshold, which halves whenever the sample gets too large.  So
 * neither the order of the numbers nor repeats make any difference.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/fmgrprotos.h"
#include "utils/timestamp.h"

#include "core/types/number_type.h"
#include "measure/kinds/auto/scale.h"

#define MAX_SAMPLE 1024

typedef enum CutKind
{
	CUT_RANGE,
	CUT_RANK,
	CUT_AFTER_LEAST,
	CUT_BEFORE_GREATEST
} CutKind;

typedef struct Cut
{
	double at; /* first, so that compare_numbers() sorts cuts too */
	CutKind kind;
} Cut;

bool
has_scale(const ValueType *type)
{
	return is_number_type(type->oid) || is_time_type(type->oid) ||
		   type->oid == MONEYOID;
}

/* As "=" has it, with a year of 360 days: equal intervals must lie alike. */
static double
interval_days(Datum value)
{
	const Interval *span = DatumGetIntervalP(value);
	int64 days = (int64) span->month * DAYS_PER_MONTH + span->day +
				 span->time / USECS_PER_DAY;
	int64 rest = span->time % USECS_PER_DAY;

	if (!DatumGetBool(DirectFunctionCall1(interval_finite, value)))
		return number_to_double(INTERVALOID, value);
	if (rest < 0)
	{
		days--;
		rest += USECS_PER_DAY;
	}
	return (double) days + (double) rest / (double) USECS_PER_DAY;
}

/* In any unit, since only proportions matter. */
double
scale_read(const ValueType *type, Datum value)
{
	if (type->oid == INTERVALOID)
		return interval_days(value);
	return number_to_double(type->oid == MONEYOID ? INT8OID : type->oid, value);
}

Scale *
scale_create(Arena *arena)
{
	Scale *scale = arena_new(arena, Scale);

	scale->least = INFINITY;
	scale->greatest = -INFINITY;
	scale->sample_hash = PG_UINT64_MAX;
	key_table_init(&scale->sample, sizeof(double) / sizeof(uint32), arena);
	return scale;
}

static inline void
offer_to_sample(Scale *scale, double number)
{
	uint32 key[sizeof(double) / sizeof(uint32)];
	uint64 hash;

	/* No two numbers have the same hash, since each step can be undone. */
	memcpy(&hash, &number, sizeof(hash));
	hash = (hash ^ hash >> 32) * UINT64CONST(0x9E3779B97F4A7C15);
	hash = (hash ^ hash >> 29) * UINT64CONST(0xD6E8FEB86659FD93);
	if (hash > scale->sample_hash)
		return;
	memcpy(key, &number, sizeof(key));
	key_table_intern(&scale->sample, key);
}

static void
halve_sample(Scale *scale)
{
	KeyTable old = scale->sample;

	scale->sample_hash /= 2;
	key_table_init(&scale->sample, old.width, old.arena);
	for (uint32 i = 0; i < old.count; i++)
	{
		double number;

		memcpy(&number, key_table_key(&old, i), sizeof(number));
		offer_to_sample(scale, number);
	}
	key_table_free(&old);
}

/* The number must be finite. */
void
scale_add(Scale *scale, double number)
{
	number += 0.0; /* turns -0 into 0 */
	scale->least = Min(scale->least, number);
	scale->greatest = Max(scale->greatest, number);
	offer_to_sample(scale, number);
	while (unlikely(scale->sample.count > MAX_SAMPLE))
		halve_sample(scale);
}

static int
compare_numbers(const void *a, const void *b)
{
	double x = *(const double *) a;
	double y = *(const double *) b;

	return (x > y) - (x < y);
}

/* In no order. */
static void
list_cuts(const Scale *scale, Cut *cuts)
{
	uint32 count = scale->sample.count;
	double sample[MAX_SAMPLE];

	/* The range itself could overflow. */
	double half_step = (scale->greatest / 2 - scale->least / 2) / SCALE_STEPS;

	sample[0] = scale->least;
	if (count > 0)
		memcpy(sample, scale->sample.keys, count * sizeof(double));
	qsort(sample, count, sizeof(double), compare_numbers);

	*cuts++ = (Cut){nextafter(scale->least, INFINITY), CUT_AFTER_LEAST};
	*cuts++ = (Cut){scale->greatest, CUT_BEFORE_GREATEST};
	for (int i = 1; i < SCALE_STEPS; i++)
	{
		*cuts++ = (Cut){2 * (scale->least / 2 + i * half_step), CUT_RANGE};
		*cuts++ = (Cut){sample[i * count / SCALE_STEPS], CUT_RANK};
	}
}

/* No number can lie between two equal cuts, so their order is immaterial. */
void
scale_finish(Scale *scale)
{
	Bearing bearing = {.is_least = true};
	Cut cuts[SCALE_CUTS];

	if (scale->least > scale->greatest)
		scale->least = scale->greatest = 0;
	list_cuts(scale, cuts);
	qsort(cuts, SCALE_CUTS, sizeof(Cut), compare_numbers);

	scale->bearings[0] = bearing;
	for (int i = 0; i < SCALE_CUTS; i++)
	{
		bearing.range_step += cuts[i].kind == CUT_RANGE;
		bearing.rank_step += cuts[i].kind == CUT_RANK;
		bearing.is_least &= cuts[i].kind != CUT_AFTER_LEAST;
		bearing.is_greatest |= cuts[i].kind == CUT_BEFORE_GREATEST;
		scale->bearings[i + 1] = bearing;
		scale->cuts[i] = cuts[i].at;
	}
	for (Size i = SCALE_CUTS; i < lengthof(scale->cuts); i++)
		scale->cuts[i] = INFINITY;
}

/* Could one of the finite numbers have this position? */
bool
scale_has_room_at(const Scale *scale, int position)
{
	double from = position > 0 ? scale->cuts[position - 1] : scale->least;

	return from < scale->cuts[position] && from <= scale->greatest;
}

uint8
scale_position(const Scale *scale, double number)
{
	Size position = 0;

	if (unlikely(!isfinite(number)))
		return isnan(number) ? POSITION_NAN
			   : number > 0	 ? POSITION_INFINITY
							 : POSITION_MINUS_INFINITY;

	/* Four ways at a time, and with no branch, which would be mispredicted. */
	for (Size step = lengthof(scale->cuts) / 4; step > 0; step /= 4)
	{
		const double *cuts = scale->cuts + position;

		position += step * ((cuts[step - 1] <= number) +
							(cuts[2 * step - 1] <= number) +
							(cuts[3 * step - 1] <= number));
	}
	return (uint8) position;
}
