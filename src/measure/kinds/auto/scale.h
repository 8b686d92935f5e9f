/*
 * scale.h
 *		Where a number lies among those of its column.
 */
#ifndef VOLDIV_SCALE_H
#define VOLDIV_SCALE_H

#include <math.h>

#include "core/lookup/key_table.h"
#include "core/types/value_type.h"

/* Both the range and the ranks are cut into this many equal steps. */
#define SCALE_STEPS 120

/* Between steps, and after the least number and before the greatest. */
#define SCALE_CUTS (2 * (SCALE_STEPS - 1) + 2)

/* A finite number's position is how many cuts it reaches.  Then come these. */
#define POSITION_MINUS_INFINITY (SCALE_CUTS + 1)
#define POSITION_INFINITY (SCALE_CUTS + 2)
#define POSITION_NAN (SCALE_CUTS + 3)
#define NUM_POSITIONS (SCALE_CUTS + 4)

/* What the finite numbers at one position have in common. */
typedef struct Bearing
{
	uint8 range_step; /* from the least number to the greatest */
	uint8 rank_step;  /* among the distinct numbers */
	bool is_least;
	bool is_greatest;
} Bearing;

typedef struct Scale
{
	double least; /* of the finite numbers */
	double greatest;
	KeyTable sample;	/* the distinct numbers whose hash is at most... */
	uint64 sample_hash; /* ... this */

	/* Set by scale_finish(). */
	double cuts[256]; /* ascending, and padded with infinity */
	Bearing bearings[SCALE_CUTS + 1];
} Scale;

extern bool has_scale(const ValueType *type);
extern double scale_read(const ValueType *type, Datum value);

extern Scale *scale_create(Arena *arena);
extern void scale_add(Scale *scale, double number);
extern void scale_finish(Scale *scale);
extern bool scale_has_room_at(const Scale *scale, int position);
extern uint8 scale_position(const Scale *scale, double number);

#endif
