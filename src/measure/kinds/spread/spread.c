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
 * grids at once.  Among many points in few dimensions, those that are close
 * share a patch, and one such comparison for its box rules out all of them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "measure/kinds/kinds.h"
#include "measure/kinds/spread/grids.h"
#include "measure/points/point_sample.h"

#define SAMPLE_SIZE 256

#define MIN_BALLS_FOR_PATCHES 16384
#define MAX_AXES_FOR_PATCHES 3

/* A patch should have about this many balls, or it saves less than it costs. */
#define BALLS_PER_PATCH 32

/* How many cells the data occupy at the peak level, roughly. */
#define CELLS_AT_PEAK 256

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

/* The balls in one small cell.  What is seldom read is in PatchDetail. */
typedef struct Patch
{
	double ceiling; /* on their gains, after the first "npicks" picks */
	uint32 npicks;
	uint32 epoch; /* all that holds only in this one */
} Patch;

typedef struct PatchDetail
{
	uint32 corners[2][FAMILIES * MAX_AXES_FOR_PATCHES];
	uint32 splits[GRIDS]; /* at least those of any of the balls */
} PatchDetail;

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
	uint32 epoch; /* changes when a ball is uncovered */

	/* For the first "npatched" balls. */
	bool has_tried_patches;
	uint32 npatched;
	uint32 *patch_of;
	Patch *patches;
	PatchDetail *details;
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
		bound->grids = grids_create(&reader->points, survey->least,
									survey->greatest, reader->arena);
	return &bound->term;
}

static inline uint32 *
position_of(const Spread *spread, BallId ball)
{
	return spread->positions + ball * position_length(spread->grids);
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
					  ((uint64) ball + 1) * position_length(spread->grids));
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

/* The lanes of the picks from "first" on.  A volume has no need of them. */
static const uint32 *
lanes_of_picks(Spread *spread, uint32 first)
{
	Size length = lanes_length(spread->grids);

	arena_reserve(spread->term.arena, spread->lanes, spread->lanes_capacity,
				  (uint64) spread->npicks * length);
	for (; spread->nshifted < spread->npicks; spread->nshifted++)
		grids_shift(spread->grids,
					position_of(spread, spread->picks[spread->nshifted]),
					spread->lanes + spread->nshifted * length);
	return spread->lanes + first * length;
}

static double
spread_gain(Term *term, BallId ball)
{
	Spread *spread = (Spread *) term;
	const Grids *grids = spread->grids;
	uint32 lanes[GRIDS * MAX_AXES];
	uint32 splits[GRIDS];

	if (spread->is_empty[ball])
		return 0;
	if (spread->npicks == 0)
		return 1;
	grids_shift(grids, position_of(spread, ball), lanes);
	memset(splits, 0xFF, sizeof(splits));
	grids->loops->lower_splits(splits, lanes, NULL, lanes_of_picks(spread, 0),
							   spread->npicks, grids->naxes);
	return grids_gain(grids, splits);
}

/* The level whose cells make patches of about the right size. */
static int
choose_patch_level(const Spread *spread)
{
	int level = spread->grids->peak_level;
	uint64 ncells = CELLS_AT_PEAK;

	for (; level > 0 && ncells * BALLS_PER_PATCH < spread->nballs; level--)
		ncells <<= spread->grids->naxes;
	return Min(level, LEVELS - 4);
}

/* Sort the balls into patches, unless they would be too many for the memory. */
static void
make_patches(Spread *spread)
{
	Arena *arena = spread->term.arena;
	Size length = position_length(spread->grids);
	Size bytes = length * sizeof(uint32);
	int level = choose_patch_level(spread);
	KeyTable cells;

	spread->has_tried_patches = true;
	key_table_init(&cells, spread->grids->naxes, arena);
	spread->patch_of = arena_array(arena, uint32, spread->nballs);
	for (BallId ball = 0; ball < spread->nballs; ball++)
	{
		uint32 cell[MAX_AXES_FOR_PATCHES];

		CHECK_FOR_INTERRUPTS();
		spread->patch_of[ball] = NO_ID;
		if (spread->is_empty[ball])
			continue;
		for (int axis = 0; axis < cells.width; axis++)
			cell[axis] = position_of(spread, ball)[axis] >> level;
		spread->patch_of[ball] = key_table_intern(&cells, cell);
	}

	if (cells.count <= arena_room(arena) / 2 / sizeof(PatchDetail))
	{
		spread->patches = arena_array0(arena, Patch, cells.count);
		spread->details = arena_array(arena, PatchDetail, cells.count);
		spread->npatched = spread->nballs;
	}
	key_table_free(&cells);

	/* Patches are numbered in the order of their first balls. */
	for (uint32 ball = 0, nseen = 0; ball < spread->npatched; ball++)
	{
		const uint32 *position;
		PatchDetail *detail;

		CHECK_FOR_INTERRUPTS();
		if (spread->is_empty[ball])
			continue;
		position = position_of(spread, ball);
		detail = &spread->details[spread->patch_of[ball]];
		if (spread->patch_of[ball] == nseen)
		{
			memcpy(detail->corners[0], position, bytes);
			memcpy(detail->corners[1], position, bytes);
			nseen++;
		}
		for (Size i = 0; i < length; i++)
		{
			detail->corners[0][i] = Min(detail->corners[0][i], position[i]);
			detail->corners[1][i] = Max(detail->corners[1][i], position[i]);
		}
	}
}

/*
 * A box is within a pick's cell if two opposite corners are, so their splits
 * bound those of its points.  That fails for a box that is half as wide as
 * space: it may wrap round the other way.
 */
static pg_noinline void
update_patch(Spread *spread, uint32 number)
{
	const Grids *grids = spread->grids;
	Patch *patch = &spread->patches[number];
	PatchDetail *detail = &spread->details[number];
	uint32 corners[2][GRIDS * MAX_AXES_FOR_PATCHES];
	uint32 first = patch->epoch == spread->epoch ? patch->npicks : 0;

	*patch = (Patch){1, spread->npicks, spread->epoch};
	for (Size i = 0; i < position_length(grids); i++)
	{
		if (detail->corners[1][i] - detail->corners[0][i] > PG_INT32_MAX)
			return;
	}
	if (first == 0)
		memset(detail->splits, 0xFF, sizeof(detail->splits));
	grids_shift(grids, detail->corners[0], corners[0]);
	grids_shift(grids, detail->corners[1], corners[1]);
	grids->loops->lower_splits(detail->splits, corners[0], corners[1],
							   lanes_of_picks(spread, first),
							   spread->npicks - first, grids->naxes);
	patch->ceiling = grids_gain(grids, detail->splits);
}

static double
spread_ceiling(Term *term, BallId ball, double needed)
{
	Spread *spread = (Spread *) term;
	const Patch *patch;
	uint32 number;

	if (spread->npicks == 0)
		return spread_gain(term, ball);
	if (unlikely(!spread->has_tried_patches) &&
		spread->nballs >= MIN_BALLS_FOR_PATCHES)
		make_patches(spread);
	if (ball >= spread->npatched)
		return needed > 1 ? 1 : spread_gain(term, ball);

	number = spread->patch_of[ball];
	if (number == NO_ID)
		return 0;
	patch = &spread->patches[number];
	if (patch->epoch != spread->epoch || patch->npicks != spread->npicks)
		update_patch(spread, number);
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
	spread->epoch++;
}

static void
spread_uncover_all(Term *term)
{
	Spread *spread = (Spread *) term;

	spread->npicks = spread->nshifted = 0;
	spread->epoch++;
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
				  position_length(spread->grids) * sizeof(uint32)) == 0;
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
	spread->epoch = 1;
	point_sample_start_reader(bound->sample, &spread->reader, arena);
	if (grids == NULL)
		return &spread->term;

	spread->workspace = arena_array(arena, double, grids->dimensions);
	if (grids->naxes <= MAX_AXES_FOR_PATCHES)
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
