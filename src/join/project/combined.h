/*
 * combined.h
 *		Columns that are computed from several atoms, for one answer.
 */
#ifndef VOLDIV_COMBINED_H
#define VOLDIV_COMBINED_H

#include "join/project/formula.h"

typedef struct CombinedColumn
{
	int column;
	int variable;
	Evaluator *evaluator;
} CombinedColumn;

extern List *combined_columns(const Relations *relations);
extern void combined_fill_row(List *columns, const uint32 *ids, Row *row);
extern bool combined_find(const CombinedColumn *column, const uint32 *ids,
						  uint32 *id);

#endif
