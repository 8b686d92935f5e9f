/*
 * lineage.h
 *		The distinct answers of a query, each with all of its origins.
 */
#ifndef VOLDIV_LINEAGE_H
#define VOLDIV_LINEAGE_H

#include "query/edit/witness.h"
#include "query/execute.h"

typedef struct Lineage Lineage;

extern Lineage *lineage_create(const Columns *columns, Witness witness,
							   Arena *arena);
extern void lineage_add(void *arg, const Row *row);
extern void lineage_replay(Lineage *lineage, RowSink sink);
extern void lineage_trace(void *arg, Row *row);

#endif
