/*
 * reader.h
 *		Reading no more of a query than its picks need.
 */
#ifndef VOLDIV_READER_H
#define VOLDIV_READER_H

#include "query/user_query.h"
#include "select/request/selection.h"
#include "select/source/scan.h"

typedef struct Reading
{
	ScanSource *scan; /* the rows that were kept, in its own arena */
	Selection
		*selection;	  /* NULL if that is all of them, for the caller to pick */
	uint64 rows_read; /* over all passes */
} Reading;

extern bool voldiv_read_all;

extern bool reader_suits(const UserQuery *query, const Binding *binding);
extern Reading reader_read(const UserQuery *query, const Binding *binding,
						   const Request *request, Jsonb *given, Arena *arena);
extern Reading reader_read_all(const UserQuery *query, const Binding *binding,
							   Arena *arena);

#endif
