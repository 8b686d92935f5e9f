/*
 * site.h
 *		What one call in a query's text keeps from row to row.
 *
 * This is for the functions whose rows arrive as values of any type.
 */
#ifndef VOLDIV_SITE_H
#define VOLDIV_SITE_H

#include "fmgr.h"

#include "core/row_reader.h"
#include "measure/measure.h"

typedef struct Site
{
	Arena *arena;
	Oid argument_type; /* of the rows; set by site_argument() */
	bool takes_records;
	List *readers;
	List *gauges;
} Site;

/* An assignment, bound to the columns of a reader. */
typedef struct Gauge
{
	RowReader *reader;
	Binding *binding;
	struct varlena *source; /* the assignment, detoasted */
	struct varlena *stored; /* ... and as it came, if toasted; else NULL */
	text *text;				/* set by gauge_text() */
} Gauge;

typedef enum AssignmentForm
{
	ASSIGNMENT_DATUM,
	ASSIGNMENT_TEXT /* from gauge_text() */
} AssignmentForm;

extern Site *site_of(FunctionCallInfo fcinfo);
extern RowReader *site_reader(Site *site, RowType type);
extern RowReader *site_argument(FunctionCallInfo fcinfo, int argument);
extern Gauge *site_gauge(Site *site, RowReader *reader, Datum assignment,
						 AssignmentForm form, Arena *fallback);
extern bool gauge_has_assignment(const Gauge *gauge, Datum assignment);
extern text *gauge_text(Gauge *gauge);

#endif
