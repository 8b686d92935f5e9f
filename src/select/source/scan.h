/*
 * scan.h
 *		A source of answers that were all handed to it, one row at a time.
 */
#ifndef VOLDIV_SCAN_H
#define VOLDIV_SCAN_H

#include "core/lookup/lazy_queue.h"
#include "core/rows/row_store.h"
#include "query/table_rows.h"
#include "select/source/source.h"
#include "select/source/twins.h"

/* Row n has ball n.  Equal rows are all kept; they are twins. */
typedef struct ScanSource
{
	Source source;
	Arena *arena;
	uint32 nrows;
	RowStore *rows;	  /* the columns that the balls cannot give back */
	TableRows *table; /* if set before the first row, used in place of that */
	Row current;
	uint64 *places; /* by row, if the binding needs them */
	uint32 places_capacity;

	/* For provenance: sets the origins of a row.  Otherwise NULL. */
	void (*trace)(void *arg, Row *row);
	void *trace_arg;

	/* Set up by the first search.  No row can be added until scan_reopen(). */
	LazyQueue queue;
	bool *dropped;
	uint64 nappraisals;

	/* Once there are twins, only the head of each class is in the queue. */
	Twins *twins;
	BallId *heads;
} ScanSource;

extern ScanSource *scan_create(const Binding *binding, Arena *arena);
extern void scan_add(ScanSource *scan, const Row *row);
extern void scan_finish(ScanSource *scan);
extern const Row *scan_fetch(ScanSource *scan, uint32 number);
extern void scan_reopen(ScanSource *scan);
extern void scan_restart_with(ScanSource *scan, const bool *kept);
extern bool scan_count_answers(ScanSource *scan, uint32 *count);
extern void scan_close(ScanSource *scan);

#endif
