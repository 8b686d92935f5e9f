/*
 * parts.h
 *		The distinct tuples that each kept node contributes to answers.
 */
#ifndef VOLDIV_PARTS_H
#define VOLDIV_PARTS_H

#include "join/project/circuit.h"

/* A column of the answer, as its node has it. */
typedef struct PartColumn
{
	int column;
	const uint32 *ids;	 /* by row */
	const Datum *values; /* by id */
} PartColumn;

/* Tuples are in order of group, of sort keys, and of a hash of their values. */
typedef struct Part
{
	TreeRelation relation;
	const Table *table;
	int ncolumns;
	PartColumn *columns;
	uint32 *rows;	/* by tuple, a row that has it */
	uint32 *starts; /* by group, and one more for the end */
	uint32 *gates;	/* by tuple, its provenance, where that is needed */
	uint32 **ranks; /* by sort key, then tuple; NULL for other nodes' keys */
} Part;

/*
 * Each choice of one tuple from each part, such that they join, is an answer
 * unless a condition excludes it.  Every tuple is in at least one such choice.
 */
typedef struct Projection
{
	Relations *relations;
	Part *parts;			  /* by kept node */
	Circuit *circuit;		  /* NULL without provenance */
	struct ScoreParts **sums; /* by column, from score_parts_divide() */
} Projection;

extern Projection *project_relations(Relations *relations,
									 bool names_every_origin);
extern Part project_table(Relations *relations, int node, uint32 *first_like);

/* Set the columns of an answer that this part supplies. */
static inline void
part_fill_row(const Part *part, uint32 tuple, Row *row)
{
	for (int i = 0; i < part->ncolumns; i++)
	{
		const PartColumn *column = &part->columns[i];
		uint32 id = column->ids[part->rows[tuple]];

		row->nulls[column->column] = id == NO_ID;
		row->values[column->column] = id != NO_ID ? column->values[id] : 0;
	}
}

static inline uint32
part_id(const Part *part, uint32 tuple, int variable)
{
	return part->table->ids[variable][part->rows[tuple]];
}

#endif
