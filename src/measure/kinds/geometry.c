/*
 * geometry.c
 *		The kinds "ball" and "gaussian": a shape round each answer's point.
 *
 * These are the paper's V_r and V_g.  This file keeps track of the points and
 * of which are covered; space.c measures them.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"
#include "utils/float.h"

#include "core/prefetch.h"
#include "measure/geometry/space.h"
#include "measure/geometry/tiles.h"
#include "measure/kinds/kinds.h"
#include "measure/points/point_reader.h"
#include "measure/term/unread.h"

/* Fewer points than this can all have their gains worked out. */
#define MIN_POINTS_FOR_TILES 1024

/* Only the data tell the dimensions, and each group may have its own. */
typedef struct Spaces
{
	Arena *arena;
	List *made;
} Spaces;

typedef struct BoundGeometry
{
	BoundTerm term;
	PointLayout *layout;
	Spaces *spaces;
} BoundGeometry;

typedef struct Geometry
{
	Term term;
	PointReader reader;
	PointId *point_of; /* by ball; NO_ID for an empty one */
	uint32 nballs;
	uint32 capacity;
	PointSet covered;
	EstimateCache cache;
	Tiles *tiles;  /* or NULL */
	uint32 ntiled; /* the points that those were sized for */

	/* Set by the first point. */
	const Space *space;
	double size; /* of one shape */
} Geometry;

static BoundTerm *
geometry_bind(const TermSpec *spec, const Columns *columns, List *tables,
			  Arena *arena)
{
	BoundGeometry *bound = arena_new(arena, BoundGeometry);

	bind_columns(&bound->term, spec, columns, NULL);
	bound->layout = point_layout_create(
		columns, bound->term.columns, bound->term.ncolumns, spec->scale, arena);
	bound->spaces = arena_new(arena, Spaces);
	bound->spaces->arena = arena;
	return &bound->term;
}

static const Space *
find_space(const BoundGeometry *bound, int dimensions)
{
	const TermSpec *spec = bound->term.spec;
	Spaces *spaces = bound->spaces;
	MemoryContext caller;
	ListCell *cell;

	foreach(cell, spaces->made)
	{
		if (((Space *) lfirst(cell))->shape.dimensions == dimensions)
			return lfirst(cell);
	}
	caller = MemoryContextSwitchTo(spaces->arena->context);
	spaces->made =
		lappend(spaces->made, space_create(spec->kind == &ball_kind, dimensions,
										   spec->samples, spaces->arena));
	MemoryContextSwitchTo(caller);
	return llast(spaces->made);
}

static void
reject_volume(const Geometry *geometry, bool is_too_large)
{
	const TermSpec *spec = geometry->term.bound->spec;
	int dimensions = geometry->reader.points.dimensions;

	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("volume is too %s for type double precision",
				   is_too_large ? "large" : "small"),
			errdetail_plural("The %s is %s, in %d dimension.",
							 "The %s is %s, in %d dimensions.", dimensions,
							 spec->kind == &ball_kind ? "radius" : "width",
							 float8out_internal(spec->scale), dimensions),
			errhint("Pass unit => true, to measure in units of one %s.",
					spec->kind == &ball_kind ? "ball" : "Gaussian"));
}

static void
enter_space(Geometry *geometry)
{
	const BoundGeometry *bound = (const BoundGeometry *) geometry->term.bound;
	const TermSpec *spec = bound->term.spec;
	int dimensions = geometry->reader.points.dimensions;

	geometry->size = spec->unit ? 1
								: shape_size(spec->kind == &ball_kind,
											 dimensions, spec->scale);
	if (geometry->size < DBL_MIN || geometry->size > DBL_MAX)
		reject_volume(geometry, geometry->size > 1);
	geometry->space = find_space(bound, dimensions);
	geometry->term.is_estimate = geometry->space->estimator != NULL;
}

static void
geometry_add(Term *term, const Row *row)
{
	Geometry *geometry = (Geometry *) term;
	PointId point = point_reader_add(&geometry->reader, row);

	if (unlikely(geometry->space == NULL) && point != NO_ID)
		enter_space(geometry);
	arena_reserve(term->arena, geometry->point_of, geometry->capacity,
				  (uint64) geometry->nballs + 1);
	geometry->point_of[geometry->nballs++] = point;
}

static void
geometry_truncate(Term *term, BallId count)
{
	Geometry *geometry = (Geometry *) term;

	while (geometry->nballs > count)
	{
		if (geometry->point_of[--geometry->nballs] != NO_ID)
			estimate_cache_forget(&geometry->cache,
								  --geometry->reader.points.count);
	}
}

/* Takes units of one shape. */
static double
checked_size(const Geometry *geometry, double shapes)
{
	if (isinf(shapes * geometry->size))
		reject_volume(geometry, true);
	return shapes * geometry->size;
}

static double
volume_of_set(const Geometry *geometry, const PointSet *set)
{
	if (set->count == 0)
		return 0;
	return checked_size(geometry, space_volume(geometry->space, set));
}

static double
geometry_volume(Term *term)
{
	const Geometry *geometry = (Geometry *) term;

	return volume_of_set(geometry, &geometry->covered);
}

static double
geometry_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	Geometry *geometry = (Geometry *) term;
	PointSet all;

	point_set_init(&all, &geometry->reader.points, arena);
	for (BallId ball = 0; ball < nballs; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		if (geometry->point_of[ball] != NO_ID)
			point_set_add(&all, geometry->point_of[ball]);
	}
	return volume_of_set(geometry, &all);
}

static double
geometry_gain(Term *term, BallId ball)
{
	Geometry *geometry = (Geometry *) term;
	PointId point = geometry->point_of[ball];
	PointSet *covered = &geometry->covered;
	double gain;

	if (point == NO_ID)
		return 0;
	if (covered->count == 0)
		return geometry->size;

	gain = space_gain(geometry->space, covered, &geometry->cache, point);

	/* The caller will add this up, and could not say what overflowed. */
	if (unlikely(isinf((covered->count + gain) * geometry->size)))
		checked_size(geometry, space_volume(geometry->space, covered) + gain);
	return gain * geometry->size;
}

/* In units of one shape. */
static inline double
find_ceiling(Geometry *geometry, PointId point, double needed)
{
	const Space *space = geometry->space;
	PointSet *covered = &geometry->covered;
	const double *at = point_at(covered->points, point);

	if (covered->count == 0)
		return 1;
	if (space->estimator != NULL)
		return estimate_gain(space->estimator, covered, &geometry->cache, point,
							 needed);
	if (covered->points->count < MIN_POINTS_FOR_TILES)
		return gain_over_nearest(&space->shape, covered, at);
	if (covered->points->count / 2 >= geometry->ntiled)
	{
		geometry->tiles = tiles_create(&space->shape, space->voronoi, covered);
		geometry->ntiled = covered->points->count;
	}

	/*
	 * A queue asks about rows in order, but skips too many for the CPU to see
	 * it.
	 */
	for (int line = 4; line < 8; line++)
		prefetch((const char *) at + line * VECTOR_ALIGNMENT);
	return tiles_ceiling(geometry->tiles, at, needed);
}

static double
geometry_ceiling(Term *term, BallId ball, double needed)
{
	Geometry *geometry = (Geometry *) term;
	PointId point = ball;
	double ceiling;

	/* Most have no empty balls, and this spares a cache miss. */
	if (geometry->nballs != geometry->reader.points.count)
		point = geometry->point_of[ball];
	if (point == NO_ID)
		return 0;
	ceiling = find_ceiling(geometry, point, needed / geometry->size);
	Assert(term->is_estimate ||
		   ceiling >= space_gain(geometry->space, &geometry->covered,
								 &geometry->cache, point));
	return ceiling * geometry->size;
}

static void
geometry_cover(Term *term, BallId ball)
{
	Geometry *geometry = (Geometry *) term;

	if (geometry->point_of[ball] != NO_ID)
		point_set_add(&geometry->covered, geometry->point_of[ball]);
}

static void
geometry_uncover(Term *term, BallId ball)
{
	Geometry *geometry = (Geometry *) term;
	PointId point = geometry->point_of[ball];

	point_cache_forget(&geometry->cache.projections, point);
	if (point != NO_ID)
		point_set_remove(&geometry->covered, point);
}

static void
geometry_uncover_all(Term *term)
{
	Geometry *geometry = (Geometry *) term;

	for (uint32 slot = 0; slot < geometry->covered.nslots; slot++)
		point_cache_forget(&geometry->cache.projections,
						   geometry->covered.slots[slot]);
	point_set_clear(&geometry->covered);
}

static uint32
geometry_hash(Term *term, BallId ball)
{
	const Geometry *geometry = (Geometry *) term;
	PointId point = geometry->point_of[ball];

	return point == NO_ID ? 0 : point_hash(&geometry->reader.points, point);
}

static bool
geometry_are_twins(Term *term, BallId a, BallId b)
{
	const Geometry *geometry = (Geometry *) term;
	PointId first = geometry->point_of[a];
	PointId second = geometry->point_of[b];

	if (first == NO_ID || second == NO_ID)
		return first == second;
	return point_compare(&geometry->reader.points, first, second) == 0;
}

/* A whole shape, once a point has told its dimensions. */
static double
geometry_unread_gain(Term *term, Unread *unread)
{
	const Geometry *geometry = (Geometry *) term;

	return geometry->space != NULL ? geometry->size : INFINITY;
}

static Term *
geometry_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = geometry_add,
								.truncate = geometry_truncate,
								.gain = geometry_gain,
								.cover = geometry_cover,
								.uncover = geometry_uncover,
								.uncover_all = geometry_uncover_all,
								.volume = geometry_volume,
								.total = geometry_total,
								.hash = geometry_hash,
								.are_twins = geometry_are_twins};
	Geometry *geometry = arena_new(arena, Geometry);

	geometry->term.ops = &ops;
	geometry->term.ceiling = geometry_ceiling;
	point_reader_init(&geometry->reader,
					  ((const BoundGeometry *) bound)->layout, arena);
	point_set_init(&geometry->covered, &geometry->reader.points, arena);
	return &geometry->term;
}

const Kind ball_kind = {
	.name = "ball",
	.takes = TAKES_COLUMNS | TAKES_RADIUS | TAKES_UNIT | TAKES_SAMPLES,
	.form = FORM_GENERAL,
	.division = INDIVISIBLE,
	.bind = geometry_bind,
	.create = geometry_create,
	.unread_gain = geometry_unread_gain,
};

const Kind gaussian_kind = {
	.name = "gaussian",
	.takes = TAKES_COLUMNS | TAKES_WIDTH | TAKES_UNIT | TAKES_SAMPLES,
	.form = FORM_GENERAL,
	.division = INDIVISIBLE,
	.bind = geometry_bind,
	.create = geometry_create,
	.unread_gain = geometry_unread_gain,
};
