/*
 * tiles.c
 *		Upper bounds on exact gains, for whole squares of points at a time.
 *
 * As a function of where the point is, a gain can bend upwards sharply but
 * downwards only so much.  Within a square tile it is therefore at most the
 * interpolation of the gains at the corners, plus a bulge that shrinks with the
 * square of the side.  For Gaussians, on a tile a quarter of a width across
 * whose corners all gain 0.3, no point gains more than 0.316.  A few thousand
 * tiles thus rule out most of a million points.
 *
 * There are grids of several sizes.  A tile is worked out once it would have
 * paid for itself: each point that no tile could rule out charges what it then
 * cost to the coarsest one that is missing or out of date.  So tiles appear
 * only where points are dense, and fine ones only where gains are close to the
 * best.  An old tile still holds, unless something has been uncovered since.
 */
#include "postgres.h"

#include <float.h>

#include "port/pg_bitutils.h"

#include "measure/geometry/tiles.h"

/* Tiles to a unit of coordinates, on each grid. */
static const double grids[] = {4, 16, 64};

/* Further out, corners might not be doubles. */
#define MAX_COORDINATE 0x1p40

#define POINTS_PER_SLOT 8
#define MAX_SLOT_BITS 14

/* In searches for a nearest neighbor. */
#define COST_OF_GAIN 40
#define COST_OF_TILE (2 * COST_OF_GAIN)

/* The rim of a disc is cut into this many arcs. */
#define ARCS 512

typedef struct TileKey
{
	int64 x; /* times the number of grids, plus the grid */
	int64 y;
} TileKey;

/* A slot of a hash table, which the latest tile to be worked out takes over. */
typedef struct Tile
{
	TileKey place;
	uint64 version; /* of the set, when it was */
	float corners[4];
	float bulge;
	uint32 debt;
} Tile;

/*
 * Tiles that meet are often worked out together, so corners are kept a while.
 */
typedef struct Post
{
	double at[2];
	uint64 version;
	double gain;
} Post;

struct Tiles
{
	const Shape *shape;
	Voronoi *voronoi;
	PointSet *covered;
	int slot_bits;
	Post *posts; /* a hash table, like the slots */
	Tile slots[FLEXIBLE_ARRAY_MEMBER];
};

Tiles *
tiles_create(const Shape *shape, Voronoi *voronoi, PointSet *covered)
{
	int bits =
		Min(pg_ceil_log2_32(covered->points->count / POINTS_PER_SLOT + 2),
			MAX_SLOT_BITS);
	Tiles *tiles = arena_alloc0(covered->arena, offsetof(Tiles, slots) +
													(sizeof(Tile) << bits));

	tiles->shape = shape;
	tiles->voronoi = voronoi;
	tiles->covered = covered;
	tiles->slot_bits = bits;
	tiles->posts = arena_array0(covered->arena, Post, 1 << bits);
	return tiles;
}

/*
 * Mark the arcs of a unit circle that a disc of this radius and distance has:
 * with "outwards" 1 all that it touches, with -1 those that it has whole.
 */
static void
mark_arcs(bool *arcs, double direction, double gap, double radius, int outwards)
{
	double cosine = (1 + gap * gap - radius * radius) / (2 * gap);
	double half;
	int last;

	if (!(cosine < 1))
		return;
	half = acos(Max(cosine, -1)) * (ARCS / (2 * M_PI)) + outwards * 0.51;
	last = (int) floor(direction + half - 0.5);
	for (int arc = (int) ceil(direction - half - 0.5); arc <= last; arc++)
		arcs[(uint32) arc % ARCS] = true;
}

/* The angle of a disc's rim that moving it by "play" could cover or expose. */
static double
doubtful_rim(Tiles *tiles, const double *center, double play)
{
	bool always[ARCS] = {0};
	bool ever[ARCS] = {0};
	int doubtful = 0;
	Walk walk = {.set = tiles->covered,
				 .from = center,
				 .squared_reach = (2 + play) * (2 + play)};

	walk_start(&walk);
	while (memchr(always, false, ARCS) != NULL && walk_next(&walk))
	{
		const double *other = point_at(walk.set->points, walk.point);
		double direction = atan2(other[1] - center[1], other[0] - center[0]) *
						   (ARCS / (2 * M_PI));
		double gap = fmax(sqrt(walk.squared_gap), DBL_MIN);

		mark_arcs(always, direction, gap, 1 - play, -1);
		mark_arcs(ever, direction, gap, 1 + play, 1);
	}
	for (int arc = 0; arc < ARCS; arc++)
		doubtful += ever[arc] && !always[arc];
	return doubtful * (2 * M_PI / ARCS);
}

/*
 * At the fraction t of a side, a gain exceeds the chord between its ends by at
 * most t (1 - t) times this.
 */
static double
find_bulge(Tiles *tiles, const double *center, double side)
{
	/*
	 * A Gaussian's gain is the greatest, over all regions, of what it adds in
	 * the region.  None of these bends more than its whole concave part does.
	 */
	if (!tiles->shape->is_ball)
		return side * side * sqrt(2 / (M_E * M_PI));

	/*
	 * A ball's slope changes only as parts of its rim are covered or exposed.
	 */
	if (tiles->shape->dimensions == 1)
		return side;
	return side * doubtful_rim(tiles, center, side * M_SQRT1_2) / M_PI;
}

/* Has a point joined the set that could lower the tile noticeably? */
static bool
is_out_of_date(const Tiles *tiles, const Tile *tile, const double *at)
{
	const PointSet *covered = tiles->covered;

	if (!point_set_remembers(covered, tile->version))
		return true;
	for (uint64 version = covered->version; version > tile->version; version--)
	{
		PointId member = point_set_newcomer(covered, version);

		if (squared_gap(covered->points, at,
						point_at(covered->points, member)) <
			(tiles->shape->is_ball ? 2 * 2 : 4 * 4))
			return true;
	}
	return false;
}

static inline uint64
hash_place(TileKey place, int bits)
{
	return (place.x * UINT64CONST(0xC13FA9A902A6328F) +
			place.y * UINT64CONST(0x91E10DA5C79E7B1D)) >>
		   (64 - bits);
}

static double
gain_at_corner(Tiles *tiles, double x, double y)
{
	double finest = grids[lengthof(grids) - 1];
	TileKey place = {(int64) (x * finest), (int64) (y * finest)};
	Post *post = &tiles->posts[hash_place(place, tiles->slot_bits)];
	double at[] = {x, y};

	if (post->version != tiles->covered->version || post->at[0] != x ||
		post->at[1] != y)
		*post = (Post){{x, y},
					   tiles->covered->version,
					   voronoi_gain(tiles->voronoi, tiles->covered, at)};
	return post->gain;
}

static void
work_out(Tiles *tiles, Tile *tile, TileKey place, int grid)
{
	double side = 1 / grids[grid];
	int64 column = (place.x - grid) / (int64) lengthof(grids);
	double x = (double) column * side;
	double y = (double) place.y * side;
	double center[] = {x + side / 2, y + side / 2};
	Tile result = {.place = place, .version = tiles->covered->version};

	for (int i = 0; i < 1 << tiles->shape->dimensions; i++)
		result.corners[i] = (float) gain_at_corner(tiles, x + (i & 1) * side,
												   y + (i >> 1) * side);
	result.bulge = (float) find_bulge(tiles, center,
									  side * tiles->covered->points->per_scale);
	*tile = result;
}

/* At the fractions u and v of the sides. */
static inline double
bound_within(const Tile *tile, double u, double v)
{
	const float *corners = tile->corners;
	double bound = (1 - v) * ((1 - u) * corners[0] + u * corners[1]) +
				   v * ((1 - u) * corners[2] + u * corners[3]) +
				   tile->bulge * (u * (1 - u) + v * (1 - v));

	/* Allow for the rounding of floats, and of gains. */
	return bound > 0 ? bound * (1 + FLT_EPSILON) + 2 * GAIN_STEP : 0;
}

static inline int64
floor_of(double value)
{
	int64 truncated = (int64) value;

	return truncated - (value < (double) truncated);
}

/* At least voronoi_gain(); no tighter than it takes to be below "needed". */
double
tiles_ceiling(Tiles *tiles, const double *at, double needed)
{
	PointSet *covered = tiles->covered;
	double y = tiles->shape->dimensions > 1 ? at[1] : 0;
	bool is_on_grid = fabs(at[0]) + fabs(y) < MAX_COORDINATE;
	Tile *debtor = NULL;
	TileKey wanted = {0};
	int wanted_grid = 0;
	double bound;

	for (int grid = 0; is_on_grid && grid < (int) lengthof(grids); grid++)
	{
		double u = at[0] * grids[grid];
		double v = y * grids[grid];
		int64 column = floor_of(u);
		TileKey place = {column * (int64) lengthof(grids) + grid, floor_of(v)};
		Tile *tile = &tiles->slots[hash_place(place, tiles->slot_bits)];
		bool holds = tile->place.x == place.x && tile->place.y == place.y &&
					 tile->version > covered->shrunk;

		if (holds)
		{
			bound =
				bound_within(tile, u - (double) column, v - (double) place.y);
			if (bound < needed)
				return bound;
			if (debtor == NULL && !is_out_of_date(tiles, tile, at))
				tile->version = covered->version;
		}
		if (debtor == NULL && !(holds && tile->version == covered->version))
		{
			debtor = tile;
			wanted = place;
			wanted_grid = grid;
		}
	}

	bound = gain_over_nearest(tiles->shape, covered, at);
	if (debtor != NULL)
	{
		debtor->debt += bound < needed || bound == 1 ? 1 : COST_OF_GAIN;
		if (debtor->debt >= COST_OF_TILE)
			work_out(tiles, debtor, wanted, wanted_grid);
	}
	return bound;
}
