/*
 * call_cache.h
 *		What one call in a query's text keeps from row to row.
 *
 * This is for the functions whose rows arrive as values of any type.
 */
#ifndef VOLDIV_CALL_CACHE_H
#define VOLDIV_CALL_CACHE_H

#include "fmgr.h"

#include "core/rows/row_reader.h"
#include "measure/measure.h"

typedef struct CallCache
{
	Arena *arena;
	Oid argument_type; /* of the rows; set by call_cache_argument() */
	bool takes_records;
	List *readers;
	List *assignments;
} CallCache;

/* An assignment, bound to the columns of a reader. */
typedef struct BoundAssignment
{
	RowReader *reader;
	Binding *binding;
	struct varlena *source; /* the assignment, detoasted */
	struct varlena *stored; /* ... and as it came, if toasted; else NULL */
	text *text;				/* set by bound_assignment_text() */
	bool has_warned;		/* once is enough for all groups */
} BoundAssignment;

typedef enum AssignmentForm
{
	ASSIGNMENT_DATUM,
	ASSIGNMENT_TEXT /* from bound_assignment_text() */
} AssignmentForm;

extern CallCache *call_cache_of(FunctionCallInfo fcinfo);
extern RowReader *call_cache_reader(CallCache *cache, RowType type);
extern RowReader *call_cache_argument(FunctionCallInfo fcinfo, int argument);
extern BoundAssignment *call_cache_bind(CallCache *cache, RowReader *reader,
										Datum assignment, AssignmentForm form,
										Arena *fallback);
extern bool bound_assignment_is(const BoundAssignment *bound, Datum assignment);
extern void require_no_places(const Binding *binding);
extern text *bound_assignment_text(BoundAssignment *bound);

#endif
