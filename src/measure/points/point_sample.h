/*
 * point_sample.h
 *		A sample of points that depends neither on their order nor on repeats.
 */
#ifndef VOLDIV_POINT_SAMPLE_H
#define VOLDIV_POINT_SAMPLE_H

#include "measure/points/point_reader.h"

typedef struct PointSample
{
	/* After point_sample_finish(), its points are the sample, in key order. */
	PointReader reader;
	int ncolumns;

	uint32 size;	  /* the most to keep; set before the first offer */
	bool is_complete; /* nothing has been left out */
	uint64 threshold; /* a greater key cannot get in */
	uint64 *keys;	  /* by point */
	uint32 capacity;
} PointSample;

extern void point_sample_init(PointSample *sample, const PointLayout *layout,
							  int ncolumns, Arena *arena);
extern void point_sample_offer(PointSample *sample, uint64 salt);
extern void point_sample_finish(PointSample *sample);
extern double point_sample_estimate(const PointSample *sample);
extern void point_sample_start_reader(const PointSample *sample,
									  PointReader *reader, Arena *arena);
extern uint64 hash_coordinates(const double *coordinates, int count);

/* Mix a word into a hash. */
static inline uint64
hash_step(uint64 hash, uint64 word)
{
	hash = (hash ^ word) * UINT64CONST(0x9E3779B97F4A7C15);
	hash = (hash ^ hash >> 32) * UINT64CONST(0xD6E8FEB86659FD93);
	return hash ^ hash >> 32;
}

/* The row's point, until the next is read; NULL if a coordinate is NULL. */
static inline const double *
point_reader_peek(PointReader *reader, const Row *row)
{
	PointId point = point_reader_add(reader, row);

	if (point == NO_ID)
		return NULL;
	reader->points.count--;
	return point_at(&reader->points, point);
}

#endif
