/*
 * landmarks.h
 *		The sampled points that stand for all answers under facility.
 */
#ifndef VOLDIV_LANDMARKS_H
#define VOLDIV_LANDMARKS_H

#include "core/lookup/key_table.h"
#include "measure/points/points.h"

/* Up to here a bounding box says much about the distances to its points. */
#define FEW_DIMENSIONS 3

typedef uint32 LandmarkId;

/*
 * Landmarks are distinct points, in blocks of BLOCK that lie close together.
 * They are held as floats, moved to the origin and scaled by a power of two.
 * Arrays by landmark are padded to whole blocks, with a weight of 0.
 */
typedef struct Landmarks
{
	int dimensions;
	uint32 count;
	uint32 nblocks;
	const VectorLoops *loops;

	double *origin;
	double scale;
	float *points; /* by landmark, then dimension */
	float *blocks; /* by block, then dimension, then landmark */
	float *boxes;  /* by block, then dimension: least and greatest */
	float *matrix; /* squared distances between all of them; or NULL */

	float *weights; /* how many answers of the sample are at each */
	double total_weight;
	float reach; /* no squared distance between two of them is greater */

	KeyTable hashes;	 /* numbers their coordinates ... */
	LandmarkId *of_hash; /* ... in another order */
	struct LandmarkSplit *splits;
	float *normals; /* by split, then dimension */
	int32 root;
} Landmarks;

extern Landmarks *landmarks_create(const Points *sample, Arena *arena);
extern void landmarks_convert(const Landmarks *landmarks,
							  const double *coordinates, float *point);
extern LandmarkId landmarks_find(const Landmarks *landmarks,
								 const double *coordinates);
extern LandmarkId landmarks_near(const Landmarks *landmarks,
								 const float *point);

static inline const float *
landmark_point(const Landmarks *landmarks, LandmarkId landmark)
{
	return landmarks->points + (Size) landmark * landmarks->dimensions;
}

static inline const float *
landmarks_block(const Landmarks *landmarks, uint32 block)
{
	return landmarks->blocks + (Size) block * BLOCK * landmarks->dimensions;
}

/*
 * At most the squared distance to any landmark of the block.  It takes the
 * steps of VectorLoops.block_distances, so rounding keeps it a bound.
 */
static inline float
landmarks_box_distance(const Landmarks *landmarks, uint32 block,
					   const float *point)
{
	const float *box =
		landmarks->boxes + (Size) block * 2 * landmarks->dimensions;
	float sum = 0;

	for (int i = 0; i < landmarks->dimensions; i++, box += 2)
	{
		float above = Max(point[i], box[0]);
		float gap = Min(above, box[1]) - point[i];

		sum += gap * gap;
	}
	return sum;
}

#endif
