/*
 * call.h
 *		One call of a function that takes a query, and its source of answers.
 */
#ifndef VOLDIV_CALL_H
#define VOLDIV_CALL_H

#include "api/options.h"
#include "join/source.h"
#include "query/lineage.h"
#include "select/scan.h"

typedef struct Call
{
	Arena *arena; /* its context is current until call_end() */
	MemoryContext caller;
	UserQuery *query;
	Binding *binding;
	bool lists_every_answer; /* the caller may set this, for "auto" to weigh */

	/* Set by call_open_source(): the source is one of the other two. */
	Source *source;
	ScanSource *scan;
	JoinSource *join;
	const char *reason;
	Lineage *lineage; /* if the query was run for its provenance */
} Call;

extern Call *call_begin(FunctionCallInfo fcinfo, int query, int params);
extern void call_bind(Call *call, const Assignment *assignment);
extern void call_open_source(Call *call, const Options *options);
extern void call_trace(Call *call, Row *row);
extern char *call_count_answers(Call *call);
extern void call_end(Call *call);

#endif
