/*
 * diverse.h
 *		What diverse_topk and its relatives have in common.
 */
#ifndef VOLDIV_DIVERSE_H
#define VOLDIV_DIVERSE_H

#include "api/call/call.h"
#include "api/call/options.h"

extern Call *diverse_begin(FunctionCallInfo fcinfo, int first,
						   Options *options);
extern Selection *diverse_select(FunctionCallInfo fcinfo, int first, Call *call,
								 Options *options);
extern Selection *diverse_select_from_source(FunctionCallInfo fcinfo, int first,
											 Call *call, Options *options);

#endif
