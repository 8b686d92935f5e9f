/*
 * lazy_queue.h
 *		Finds the item of greatest value, where values only ever fall.
 */
#ifndef VOLDIV_LAZY_QUEUE_H
#define VOLDIV_LAZY_QUEUE_H

#include <math.h>

#include "core/arena.h"

#define LAZY_QUEUE_MAX_LEVELS 9

/* The value of an item that is out of the running. */
#define GONE (-(double) INFINITY)

/*
 * Returns the item's value if that is at least "needed"; otherwise any upper
 * bound on it that is less than "needed".
 */
typedef double (*Appraiser)(void *arg, uint32 item, double needed);

/*
 * levels[0][i] is an upper bound on the value of item i.  An entry of a higher
 * level is an upper bound on the entries below it.
 */
typedef struct LazyQueue
{
	uint32 count;
	int nlevels;
	double *levels[LAZY_QUEUE_MAX_LEVELS];
} LazyQueue;

extern void lazy_queue_init(LazyQueue *queue, uint32 count, Arena *arena);
extern void lazy_queue_rebuild(LazyQueue *queue);
extern void lazy_queue_set(LazyQueue *queue, uint32 item, double bound);
extern uint32 lazy_queue_best(LazyQueue *queue, uint32 begin, uint32 end,
							  Appraiser appraise, void *arg);
extern uint32 lazy_queue_next(const LazyQueue *queue, uint32 begin, uint32 end,
							  double needed, double *passed);

/* After raising bounds through this array, call lazy_queue_rebuild(). */
static inline double *
lazy_queue_bounds(const LazyQueue *queue)
{
	return queue->levels[0];
}

#endif
