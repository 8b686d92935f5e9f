/*
 * spread.c
 *		The kind "spread": picks that are far apart, at whatever scale.
 *
 * An answer covers the cell that its point is in, at each level of many nested
 * grids (grids.c).  That is plain coverage.  The farther a point is from the
 * picks, the more of its cells are still empty, so greedy picking resembles
 * farthest-point traversal: of 0 to 1,000 it takes 0, then 1,000, then about
 * 500.  All the cells of one point weigh 1 together.
 *
 * Cells are never listed.  A gain compares the point with each pick, in all
 * grids at once.  Where there are patches, one such comparison serves all the
 * points of one.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "measure/kinds/kinds.h"
#include "measure/kinds/spread/grids.h"
#include "measure/points/point_sample.h"

#define SAMPLE_SIZE 256

typedef struct BoundSpread
{
	BoundTerm term;
	PointLayout *layout;

	/* From the survey. */
	const PointSample *sample;
	const Grids *grids; /* NULL if no answer has a point */
} BoundSpread;

typedef struct SpreadSurvey
{
	const BoundSpread *bound;
	PointSample sample;
	double *least; /* by dimension; NULL until there is a point */
	double *greatest;
} SpreadSurvey;

typedef struct Patch
{
	double ceiling; /* on the gains of its balls */
	uint64 version; /* when that was found; 0 if never */
} Patch;

typedef struct Spread
{
	Term term;
	const Grids *grids;
	PointReader reader;
	double *workspace;

	uint32 *positions; /* by ball */
	uint32 positions_capacity;
	bool *is_empty; /* by ball */
	uint32 nballs;
	uint32 balls_capacity;

	/* The covered balls that have a point, and the lanes of the first few. */
	BallId *picks;
	uint32 npicks;
	uint32 picks_capacity;
	uint32 *lanes;
	uint32 nshifted;
	uint32 lanes_capacity;
	uint64 version; /* counts the changes to the picks */

	/* For the first "npatched" balls. */
	uint32 npatched;
	uint32 *patch_of; /* NO_ID for an empty ball */
	Patch *patches;
} Spread;

static BoundTerm *
spread_bind(const TermSpec *spec, const Columns *columns, List *tables,
			Arena *arena)
{
	BoundSpread *bound = arena_new(arena, BoundSpread);

	bind_columns(&bound->term, spec, columns, NULL);
	bound->layout = point_layout_create_unscaled(columns, bound->term.columns,
												 bound->term.ncolumns, arena);
	return &bound->term;
}

static void *
spread_begin_survey(const BoundTerm *term, Arena *arena)
{
	SpreadSurvey *survey = arena_new(arena, SpreadSurvey);

	survey->bound = (const BoundSpread *) term;
	point_sample_init(&survey->sample, survey->bound->layout, term->ncolumns,
					  arena);
	survey->sample.size = SAMPLE_SIZE;
	return survey;
}

static void
spread_survey_row(void *arg, const Row *row)
{
	SpreadSurvey *survey = arg;
	PointReader *reader = &survey->sample.reader;
	const double *point = point_reader_peek(reader, row);
	int dimensions = reader->points.dimensions;

	if (point == NULL)
		return;
	if (unlikely(survey->least == NULL))
	{
		survey->least = arena_array(reader->arena, double, dimensions);
		survey->greatest = arena_array(reader->arena, double, dimensions);
		memcpy(survey->least, point, dimensions * sizeof(double));
		memcpy(survey->greatest, point, dimensions * sizeof(double));
	}
	for (int i = 0; i < dimensions; i++)
	{
		survey->least[i] = Min(survey->least[i], point[i]);
		survey->greatest[i] = Max(survey->greatest[i], point[i]);
	}
	point_sample_offer(&survey->sample, 0);
}

static BoundTerm *
spread_finish_survey(void *arg)
{
	SpreadSurvey *survey = arg;
	PointReader *reader = &survey->sample.reader;
	BoundSpread *bound = arena_new(reader->arena, BoundSpread);

	*bound = *survey->bound;
	point_sample_finish(&survey->sample);
	bound->sample = &survey->sample;
	if (survey->least != NULL)
		bound->grids = grids_create(&survey->sample, survey->least,
									survey->greatest, reader->arena);
	return &bound->term;
}

static inline uint32 *
position_of(const Spread *spread, BallId ball)
{
	return spread->positions + ball * spread->grids->position_length;
}

static void
spread_add(Term *term, const Row *row)
{
	Spread *spread = (Spread *) term;
	const double *point = point_reader_peek(&spread->reader, row);
	BallId ball = spread->nballs;

	arena_reserve(term->arena, spread->is_empty, spread->balls_capacity,
				  (uint64) ball + 1);
	spread->is_empty[ball] = point == NULL || spread->grids == NULL;
	if (!spread->is_empty[ball])
	{
		arena_reserve(term->arena, spread->positions,
					  spread->positions_capacity,
					  ((uint64) ball + 1) * spread->grids->position_length);
		grids_locate(spread->grids, point, spread->workspace,
					 position_of(spread, ball));
	}
	spread->nballs++;
}

static void
spread_truncate(Term *term, BallId count)
{
	Spread *spread = (Spread *) term;

	spread->nballs = count;
	spread->npatched = Min(spread->npatched, count);
}

/* Lanes are made when they are needed, which for a volume is never. */
static double
find_gain(Spread *spread, BallId ball, bool of_patch)
{
	const Grids *grids = spread->grids;
	uint32 lanes[MAX_LANES];

	arena_reserve(spread->term.arena, spread->lanes, spread->lanes_capacity,
				  (uint64) spread->npicks * grids->lanes_length);
	for (; spread->nshifted < spread->npicks; spread->nshifted++)
		grids_shift(grids, position_of(spread, spread->picks[spread->nshifted]),
					spread->lanes + spread->nshifted * grids->lanes_length);

	grids_shift(grids, position_of(spread, ball), lanes);
	return grids_gain(grids, lanes, spread->lanes, spread->npicks, of_patch);
}

static double
spread_gain(Term *term, BallId ball)
{
	Spread *spread = (Spread *) term;

	if (spread->is_empty[ball])
		return 0;
	return spread->npicks == 0 ? 1 : find_gain(spread, ball, false);
}

/* Sort the balls that there are into patches. */
static pg_noinline void
make_patches(Spread *spread)
{
	Arena *arena = spread->term.arena;
	KeyTable patches;

	key_table_init(&patches, spread->grids->dimensions, arena);
	spread->patch_of = arena_array(arena, uint32, spread->nballs);
	for (BallId ball = 0; ball < spread->nballs; ball++)
	{
		uint32 key[MAX_DIRECT_DIMENSIONS];

		CHECK_FOR_INTERRUPTS();
		spread->patch_of[ball] = NO_ID;
		if (spread->is_empty[ball])
			continue;
		for (int i = 0; i < patches.width; i++)
			key[i] = position_of(spread, ball)[i] & ~spread->grids->patch_mask;
		spread->patch_of[ball] = key_table_intern(&patches, key);
	}
	spread->patches = arena_array0(arena, Patch, patches.count);
	spread->npatched = spread->nballs;
	key_table_free(&patches);
}

static double
spread_ceiling(Term *term, BallId ball, double needed)
{
	Spread *spread = (Spread *) term;
	Patch *patch;

	if (spread->npicks == 0)
		return spread->is_empty[ball] ? 0 : 1;
	if (unlikely(spread->patches == NULL))
		make_patches(spread);
	if (ball >= spread->npatched)
		return needed > 1 ? 1 : spread_gain(term, ball);
	if (spread->patch_of[ball] == NO_ID)
		return 0;

	patch = &spread->patches[spread->patch_of[ball]];
	if (patch->version != spread->version)
		*patch = (Patch){find_gain(spread, ball, true), spread->version};
	Assert(patch->ceiling >= spread_gain(term, ball));
	return patch->ceiling;
}

static void
spread_cover(Term *term, BallId ball)
{
	Spread *spread = (Spread *) term;

	if (spread->is_empty[ball])
		return;
	arena_reserve(term->arena, spread->picks, spread->picks_capacity,
				  (uint64) spread->npicks + 1);
	spread->picks[spread->npicks++] = ball;
	spread->version++;
}

static void
spread_uncover(Term *term, BallId ball)
{
	Spread *spread = (Spread *) term;
	uint32 at;

	if (spread->is_empty[ball])
		return;
	for (at = --spread->npicks; spread->picks[at] != ball;)
		at--;
	spread->picks[at] = spread->picks[spread->npicks];
	spread->nshifted = Min(spread->nshifted, at);
	spread->version++;
}

static void
spread_uncover_all(Term *term)
{
	Spread *spread = (Spread *) term;

	spread->npicks = spread->nshifted = 0;
	spread->version++;
}

static double
spread_volume(Term *term)
{
	const Spread *spread = (Spread *) term;

	return grids_volume(spread->grids, spread->positions, spread->picks,
						spread->npicks, term->arena);
}

static double
spread_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	const Spread *spread = (Spread *) term;
	BallId *balls = arena_array(arena, BallId, nballs);
	uint32 count = 0;

	for (BallId ball = 0; ball < nballs; ball++)
	{
		if (!spread->is_empty[ball])
			balls[count++] = ball;
	}
	return grids_volume(spread->grids, spread->positions, balls, count, arena);
}

static uint32
spread_hash(Term *term, BallId ball)
{
	const Spread *spread = (Spread *) term;

	if (spread->is_empty[ball])
		return 0;
	return hash_ids(position_of(spread, ball), spread->grids->naxes);
}

static bool
spread_are_twins(Term *term, BallId a, BallId b)
{
	const Spread *spread = (Spread *) term;

	if (spread->is_empty[a] || spread->is_empty[b])
		return spread->is_empty[a] == spread->is_empty[b];
	return memcmp(position_of(spread, a), position_of(spread, b),
				  spread->grids->position_length * sizeof(uint32)) == 0;
}

static Term *
spread_create(const BoundTerm *term, Arena *arena)
{
	static const TermOps ops = {.add = spread_add,
								.truncate = spread_truncate,
								.gain = spread_gain,
								.cover = spread_cover,
								.uncover = spread_uncover,
								.uncover_all = spread_uncover_all,
								.volume = spread_volume,
								.total = spread_total,
								.hash = spread_hash,
								.are_twins = spread_are_twins};
	const BoundSpread *bound = (const BoundSpread *) term;
	const Grids *grids = bound->grids;
	Spread *spread = arena_new(arena, Spread);

	spread->term.ops = &ops;
	spread->grids = grids;
	point_sample_start_reader(bound->sample, &spread->reader, arena);
	if (grids == NULL)
		return &spread->term;

	spread->workspace = arena_array(arena, double, grids->dimensions);
	if (grids->patch_mask != 0)
		spread->term.ceiling = spread_ceiling;
	return &spread->term;
}

static const SurveyOps spread_survey = {.begin = spread_begin_survey,
										.add = spread_survey_row,
										.finish = spread_finish_survey};

const Kind spread_kind = {
	.name = "spread",
	.takes = TAKES_COLUMNS,
	.form = FORM_GENERAL,
	.division = INDIVISIBLE,
	.bind = spread_bind,
	.survey = &spread_survey,
	.create = spread_create,
};
