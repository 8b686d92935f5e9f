/*
 * landmarks.c
 *		The sampled points that stand for all answers under facility.
 *
 * The landmarks are the leaves of a tree.  Each split halves its points along
 * the line through two that are far apart, which follows the data in any number
 * of dimensions.  The order of the leaves makes blocks of neighbors, and a walk
 * down the tree finds a landmark near any other point, though not always the
 * nearest.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "measure/kinds/facility/landmarks.h"
#include "measure/points/point_sample.h"

/* The matrix of so many landmarks takes 64 MB. */
#define MAX_LANDMARKS_FOR_MATRIX 4096

/*
 * The farthest landmark has a coordinate of about 2^EXTENT_BITS.  That is high,
 * so that small distances can still be squared as floats beside a stray.
 */
#define EXTENT_BITS 44

/* Squares of this still add up, in any number of dimensions. */
#define MAX_CONVERTED 0x1p55

/* The origin is the median of at most so many points. */
#define POINTS_FOR_ORIGIN 31

/* A child is another split, or the complement of a landmark. */
typedef struct LandmarkSplit
{
	float threshold;
	int32 children[2]; /* below the threshold, and above */
} LandmarkSplit;

typedef struct TreeLeaf
{
	float height; /* along the normal of the split that is being made */
	uint32 id;	  /* in Landmarks.hashes */
} TreeLeaf;

typedef struct TreeBuilder
{
	Landmarks *landmarks;
	float *points; /* by TreeLeaf.id */
	float *weights;
	TreeLeaf *leaves;
	int32 nsplits;
} TreeBuilder;

static inline int
compare_leaves(const TreeLeaf *a, const TreeLeaf *b)
{
	if (a->height != b->height)
		return a->height < b->height ? -1 : 1;
	return (a->id > b->id) - (a->id < b->id);
}

#define ST_SORT sort_leaves
#define ST_ELEMENT_TYPE TreeLeaf
#define ST_COMPARE(a, b) compare_leaves(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/*
 * Floats are densest round 0, so the origin goes among the bulk of the points,
 * wherever outliers may be.  Whole numbers stay exact, and so do their ties.
 */
static void
choose_frame(Landmarks *landmarks, const Points *sample, Arena *arena)
{
	uint32 count = Min(sample->count, POINTS_FOR_ORIGIN);
	double extent = 0; /* halved, so that it cannot overflow */

	landmarks->origin = arena_array(arena, double, sample->dimensions);
	for (int i = 0; i < sample->dimensions; i++)
	{
		double sorted[POINTS_FOR_ORIGIN] = {0};

		for (PointId point = 0; point < count; point++)
		{
			double value = point_at(sample, point)[i];
			uint32 at = point;

			for (; at > 0 && sorted[at - 1] > value; at--)
				sorted[at] = sorted[at - 1];
			sorted[at] = value;
		}
		landmarks->origin[i] = sorted[count / 2];
	}

	for (PointId point = 0; point < sample->count; point++)
	{
		const double *at = point_at(sample, point);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < sample->dimensions; i++)
			extent = Max(extent, fabs(at[i] / 2 - landmarks->origin[i] / 2));
	}
	landmarks->scale =
		extent > 0 ? ldexp(1, Min(EXTENT_BITS - ilogb(extent), 1000)) : 1;
}

/* Bring a point into the form that the landmarks have. */
void
landmarks_convert(const Landmarks *landmarks, const double *coordinates,
				  float *point)
{
	for (int i = 0; i < landmarks->dimensions; i++)
	{
		double value =
			(coordinates[i] / 2 - landmarks->origin[i] / 2) * landmarks->scale;

		if (unlikely(fabs(value) > MAX_CONVERTED))
			value = copysign(MAX_CONVERTED, value);
		point[i] = (float) value;
	}
}

static inline void
make_key(const Landmarks *landmarks, const double *coordinates, uint32 *key)
{
	uint64 hash = hash_coordinates(coordinates, landmarks->dimensions);

	key[0] = (uint32) hash;
	key[1] = (uint32) (hash >> 32);
}

/* The landmark that is at these coordinates, or NO_ID. */
LandmarkId
landmarks_find(const Landmarks *landmarks, const double *coordinates)
{
	uint32 key[2];
	uint32 id;

	make_key(landmarks, coordinates, key);
	id = key_table_find(&landmarks->hashes, key);
	return id == NO_ID ? NO_ID : landmarks->of_hash[id];
}

static inline float
height_along(const Landmarks *landmarks, int32 split, const float *point)
{
	int count = landmarks->dimensions;
	const float *normal = landmarks->normals + (Size) split * count;
	float sum = 0;

	if (count > FEW_DIMENSIONS)
		return landmarks->loops->dot_floats(normal, point, count);
	for (int i = 0; i < count; i++)
		sum += normal[i] * point[i];
	return sum;
}

/* A landmark near a converted point. */
LandmarkId
landmarks_near(const Landmarks *landmarks, const float *point)
{
	int32 node = landmarks->root;

	while (node >= 0)
	{
		const LandmarkSplit *split = &landmarks->splits[node];

		node = split->children[height_along(landmarks, node, point) >
							   split->threshold];
	}
	return ~node;
}

static inline const float *
leaf_point(const TreeBuilder *builder, uint32 leaf)
{
	return builder->points +
		   (Size) builder->leaves[leaf].id * builder->landmarks->dimensions;
}

/* Of the leaves from "first" up to "end". */
static const float *
farthest_from(const TreeBuilder *builder, uint32 first, uint32 end,
			  const float *from)
{
	const Landmarks *landmarks = builder->landmarks;
	const float *farthest = from;
	float most = 0;

	for (uint32 leaf = first; leaf < end; leaf++)
	{
		const float *point = leaf_point(builder, leaf);
		float distance = landmarks->loops->squared_distance_floats(
			from, point, landmarks->dimensions);

		CHECK_FOR_INTERRUPTS();
		if (distance > most)
		{
			most = distance;
			farthest = point;
		}
	}
	return farthest;
}

/* Put these leaves in their final order.  Returns their node. */
static int32
build_tree(TreeBuilder *builder, uint32 first, uint32 end)
{
	Landmarks *landmarks = builder->landmarks;
	TreeLeaf *leaves = builder->leaves;
	uint32 count = end - first;
	uint32 middle =
		first + (count > BLOCK ? TYPEALIGN(BLOCK, count / 2) : count / 2);
	const float *one;
	const float *other;
	LandmarkSplit *split;
	int32 node;

	if (count == 1)
		return ~(int32) first;

	node = builder->nsplits++;
	one = farthest_from(builder, first, end, leaf_point(builder, first));
	other = farthest_from(builder, first, end, one);
	for (int i = 0; i < landmarks->dimensions; i++)
		landmarks->normals[(Size) node * landmarks->dimensions + i] =
			one[i] - other[i];
	for (uint32 leaf = first; leaf < end; leaf++)
		leaves[leaf].height =
			height_along(landmarks, node, leaf_point(builder, leaf));
	sort_leaves(leaves + first, count);

	split = &landmarks->splits[node];
	split->threshold = (leaves[middle - 1].height + leaves[middle].height) / 2;
	split->children[0] = build_tree(builder, first, middle);
	split->children[1] = build_tree(builder, middle, end);
	return node;
}

/* Make a leaf of each distinct point. */
static void
gather_leaves(TreeBuilder *builder, const Points *sample, Arena *arena)
{
	Landmarks *landmarks = builder->landmarks;
	Size dimensions = sample->dimensions;

	builder->points = arena_array(arena, float, sample->count *dimensions);
	builder->weights = arena_array0(arena, float, sample->count);
	builder->leaves = arena_array(arena, TreeLeaf, sample->count);
	for (PointId point = 0; point < sample->count; point++)
	{
		uint32 key[2];
		uint32 id;

		CHECK_FOR_INTERRUPTS();
		make_key(landmarks, point_at(sample, point), key);
		id = key_table_intern(&landmarks->hashes, key);
		landmarks_convert(landmarks, point_at(sample, point),
						  builder->points + id * dimensions);
		builder->weights[id]++;
		builder->leaves[id].id = id;
	}
	landmarks->count = landmarks->hashes.count;
	landmarks->nblocks = (landmarks->count + BLOCK - 1) / BLOCK;
	landmarks->total_weight = sample->count;
}

/* Copy the leaves out in their order.  The last also pads its block. */
static void
lay_out(const TreeBuilder *builder, Arena *arena)
{
	Landmarks *landmarks = builder->landmarks;
	Size dimensions = landmarks->dimensions;
	Size padded = (Size) landmarks->nblocks * BLOCK;

	landmarks->points = allocate_floats(padded * dimensions, arena);
	landmarks->blocks = allocate_floats(padded * dimensions, arena);
	landmarks->boxes =
		allocate_floats(2 * dimensions * landmarks->nblocks, arena);
	landmarks->weights = allocate_floats(padded, arena);
	landmarks->of_hash = arena_array(arena, LandmarkId, landmarks->count);

	for (LandmarkId at = 0; at < padded; at++)
	{
		uint32 leaf = Min(at, landmarks->count - 1);
		uint32 id = builder->leaves[leaf].id;
		const float *point = leaf_point(builder, leaf);
		float *block = landmarks->blocks + (at - at % BLOCK) * dimensions;
		float *box = landmarks->boxes + 2 * dimensions * (at / BLOCK);

		CHECK_FOR_INTERRUPTS();
		landmarks->of_hash[id] = leaf;
		landmarks->weights[at] = at == leaf ? builder->weights[id] : 0;
		memcpy(landmarks->points + at * dimensions, point,
			   dimensions * sizeof(float));
		for (Size i = 0; i < dimensions; i++, box += 2)
		{
			block[i * BLOCK + at % BLOCK] = point[i];
			box[0] = at % BLOCK == 0 ? point[i] : Min(box[0], point[i]);
			box[1] = at % BLOCK == 0 ? point[i] : Max(box[1], point[i]);
		}
	}
}

/* The square of twice the greatest distance from the mean. */
static float
find_reach(const Landmarks *landmarks, Arena *arena)
{
	int dimensions = landmarks->dimensions;
	double *mean = arena_array0(arena, double, dimensions);
	double most = 0;

	for (LandmarkId at = 0; at < landmarks->count; at++)
	{
		const float *point = landmark_point(landmarks, at);
		double share = landmarks->weights[at] / landmarks->total_weight;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < dimensions; i++)
			mean[i] += share * point[i];
	}
	for (LandmarkId at = 0; at < landmarks->count; at++)
	{
		const float *point = landmark_point(landmarks, at);
		double sum = 0;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < dimensions; i++)
			sum += (point[i] - mean[i]) * (point[i] - mean[i]);
		most = Max(most, sum);
	}
	pfree(mean);
	return most > 0 ? (float) (4 * most) : 1;
}

/* The matrix only saves time, so it is left out if memory is short. */
static void
fill_matrix(Landmarks *landmarks, Arena *arena)
{
	Size width = (Size) landmarks->nblocks * BLOCK;

	if (landmarks->dimensions <= FEW_DIMENSIONS ||
		landmarks->count > MAX_LANDMARKS_FOR_MATRIX ||
		landmarks->count * width * sizeof(float) > arena_room(arena) / 2)
		return;

	landmarks->matrix = allocate_floats(landmarks->count * width, arena);
	for (Size block = 0; block < landmarks->nblocks; block++)
	{
		for (LandmarkId from = 0; from < landmarks->count; from++)
		{
			CHECK_FOR_INTERRUPTS();
			landmarks->loops->block_distances(
				landmarks->matrix + from * width + block * BLOCK,
				landmarks_block(landmarks, block),
				landmark_point(landmarks, from), landmarks->dimensions);
		}
	}
}

/* The sample has at least one point. */
Landmarks *
landmarks_create(const Points *sample, Arena *arena)
{
	Landmarks *landmarks = arena_new(arena, Landmarks);
	TreeBuilder builder = {.landmarks = landmarks};

	landmarks->dimensions = sample->dimensions;
	landmarks->loops = sample->loops;
	key_table_init(&landmarks->hashes, 2, arena);
	choose_frame(landmarks, sample, arena);
	gather_leaves(&builder, sample, arena);

	landmarks->splits = arena_array(arena, LandmarkSplit, landmarks->count);
	landmarks->normals =
		allocate_floats((Size) landmarks->count * sample->dimensions, arena);
	landmarks->root = build_tree(&builder, 0, landmarks->count);
	lay_out(&builder, arena);
	pfree(builder.points);
	pfree(builder.weights);
	pfree(builder.leaves);

	landmarks->reach = find_reach(landmarks, arena);
	fill_matrix(landmarks, arena);
	return landmarks;
}
