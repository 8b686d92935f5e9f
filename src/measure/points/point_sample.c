/*
 * point_sample.c
 *		A sample of points that depends neither on their order nor on repeats.
 *
 * This is a bottom-k sample: each point has a key, which is a hash, and those
 * with the least keys are kept.  A repeat has the same key, and counts once.
 * Points collect until there are twice as many as wanted, and are then thinned
 * out.  After that most are turned away by one comparison.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "measure/points/point_sample.h"

#define HASH_LANES 4

/* Thinning out fewer points than this is not worth a sort. */
#define MIN_SURPLUS 256

typedef struct KeyedPoint
{
	uint64 key;
	PointId point;
} KeyedPoint;

#define ST_SORT sort_by_key
#define ST_ELEMENT_TYPE KeyedPoint
#define ST_COMPARE(a, b) (((a)->key > (b)->key) - ((a)->key < (b)->key))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* "ncolumns" is how many the layout reads. */
void
point_sample_init(PointSample *sample, const PointLayout *layout, int ncolumns,
				  Arena *arena)
{
	*sample = (PointSample){
		.ncolumns = ncolumns, .is_complete = true, .threshold = PG_UINT64_MAX};
	point_reader_init(&sample->reader, layout, arena);
}

static inline uint64
bits_of(double number)
{
	uint64 bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* Wide enough to stand for the point.  Long points go in parallel lanes. */
uint64
hash_coordinates(const double *coordinates, int count)
{
	uint64 hash = count;
	int i = 0;

	if (count >= 2 * HASH_LANES)
	{
		uint64 lanes[HASH_LANES] = {1, 2, 3, 4};

		for (; i + HASH_LANES <= count; i += HASH_LANES)
		{
			UNROLLED
			for (int k = 0; k < HASH_LANES; k++)
				lanes[k] = hash_step(lanes[k], bits_of(coordinates[i + k]));
		}
		for (int k = 0; k < HASH_LANES; k++)
			hash = hash_step(hash, lanes[k]);
	}
	for (; i < count; i++)
		hash = hash_step(hash, bits_of(coordinates[i]));
	return hash;
}

/* Keep the points with the least distinct keys, in that order. */
static void
thin_out(PointSample *sample)
{
	Arena *arena = sample->reader.arena;
	Points *points = &sample->reader.points;
	Size bytes = points->dimensions * sizeof(double);
	KeyedPoint *sorted = arena_array(arena, KeyedPoint, points->count);
	char *kept = arena_alloc(arena, Min(points->count, sample->size) * bytes);
	uint32 nkept = 0;

	for (PointId i = 0; i < points->count; i++)
		sorted[i] = (KeyedPoint){sample->keys[i], i};
	sort_by_key(sorted, points->count);

	for (uint32 i = 0; i < points->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i > 0 && sorted[i].key == sorted[i - 1].key)
			continue;
		if (nkept == sample->size)
		{
			sample->is_complete = false;
			sample->threshold = sample->keys[nkept - 1];
			break;
		}
		memcpy(kept + nkept * bytes, point_at(points, sorted[i].point), bytes);
		sample->keys[nkept++] = sorted[i].key;
	}
	memcpy(points->coordinates, kept, nkept * bytes);
	points->count = nkept;
	pfree(kept);
	pfree(sorted);
}

/*
 * Offer the point that point_reader_peek() has just read from the sample's
 * reader.  Equal points with different salts count as different.
 */
void
point_sample_offer(PointSample *sample, uint64 salt)
{
	Points *points = &sample->reader.points;
	uint64 key = hash_step(
		hash_coordinates(point_at(points, points->count), points->dimensions),
		salt);

	if (key > sample->threshold)
		return;
	arena_reserve(sample->reader.arena, sample->keys, sample->capacity,
				  (uint64) points->count + 1);
	sample->keys[points->count++] = key;
	if (points->count >= sample->size + Max(sample->size, MIN_SURPLUS))
		thin_out(sample);
}

void
point_sample_finish(PointSample *sample)
{
	if (sample->reader.points.count > 0)
		thin_out(sample);
}

/* About how many different points were offered to a finished sample. */
double
point_sample_estimate(const PointSample *sample)
{
	uint32 count = sample->reader.points.count;

	if (sample->is_complete)
		return count;
	return count * 0x1p64 / ((double) sample->threshold + 1);
}

/* Set up a reader that refuses points of another length than the sample's. */
void
point_sample_start_reader(const PointSample *sample, PointReader *reader,
						  Arena *arena)
{
	point_reader_init(reader, sample->reader.layout, arena);
	memcpy(reader->lengths, sample->reader.lengths,
		   sample->ncolumns * sizeof(int));
	memcpy(reader->srids, sample->reader.srids,
		   sample->ncolumns * sizeof(int32));
}
