/*
 * lazy_queue_next.h
 *		Walking through the items of a lazy queue whose bounds are high enough.
 */
#ifndef VOLDIV_LAZY_QUEUE_NEXT_H
#define VOLDIV_LAZY_QUEUE_NEXT_H

#include "core/lazy_queue.h"

extern uint32 lazy_queue_next(const LazyQueue *queue, uint32 begin, uint32 end,
							  double needed, double *passed);

#endif
