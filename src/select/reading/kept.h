/*
 * kept.h
 *		Some of a query's rows, each with its place in the query's order.
 */
#ifndef VOLDIV_KEPT_H
#define VOLDIV_KEPT_H

#include "select/reading/sieve.h"
#include "select/source/scan.h"

typedef struct Kept
{
	Arena *parent;
	Arena *arena; /* of the scan and the places; replaced along with them */
	ScanSource *scan;

	/* The query's first rows are all here, and stay: row n has place n + 1. */
	uint32 nleading;

	uint64 *places; /* of the rows after those */
	uint32 capacity;
	bool is_in_order;
} Kept;

extern void kept_init(Kept *kept, const Binding *binding, Arena *parent);
extern void kept_add_leading(Kept *kept, const Row *row);
extern void kept_add(Kept *kept, const Row *row, uint64 place);
extern void kept_put_in_order(Kept *kept);
extern void kept_move_to_end(Kept *kept);
extern void kept_prune(Kept *kept, Sieve *sieve);
extern double kept_worth_at_rank(const Kept *kept, int term, uint64 rank);
extern void kept_destroy(Kept *kept);

static inline uint64
kept_place(const Kept *kept, uint32 number)
{
	return number < kept->nleading ? (uint64) number + 1
								   : kept->places[number - kept->nleading];
}

#endif
