/*
 * call.h
 *		One call of a function that takes a query, and its source of answers.
 */
#ifndef VOLDIV_CALL_H
#define VOLDIV_CALL_H

#include "api/call/strategy.h"
#include "select/request/selection.h"
#include "select/source/scan.h"

typedef struct Call
{
	Arena *arena; /* its context is current until call_end() */
	MemoryContext caller;
	UserQuery *query;
	Binding *binding;

	/* Set by call_open_source(): the source is the scan or the route's join. */
	Route route;
	ScanSource *scan;
	Source *source;
	uint64 rows_read;

	/* For call_open_or_select(), which may leave picks and no source. */
	const Request *request;
	Jsonb *given;
	Selection *selection;
} Call;

extern Call *call_begin(FunctionCallInfo fcinfo, int query, int params);
extern void call_bind(Call *call, const Assignment *assignment);
extern Route call_run(const Call *call, Strategy strategy, Purpose purpose,
					  Intake intake);
extern void call_open_source(Call *call, Strategy strategy, Purpose purpose);
extern void call_open_or_select(Call *call, Strategy strategy,
								const Request *request, Jsonb *given);
extern void call_read_all(Call *call);
extern void call_trace(Call *call, Row *row);
extern char *call_count_answers(Call *call);
extern void call_end(Call *call);

#endif
