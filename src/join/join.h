/*
 * join.h
 *		The temporary relations of a join tree, and the steps that build them.
 *
 * Values are replaced by ids, with NO_ID for NULL.  Each node has a table: the
 * rows of its atom or bag.  Each kept node also has a part: the distinct tuples
 * that its rows contribute to answers.
 */
#ifndef VOLDIV_JOIN_H
#define VOLDIV_JOIN_H

#include "core/dictionary.h"
#include "join/plan.h"
#include "join/semiring.h"

typedef struct Table
{
	TreeRelation relation;
	uint32 **ids; /* by variable, then row; NULL for other nodes' variables */
	bool *alive;  /* is the row in the join, conditions aside? */

	/* For provenance, row r has the origins from [r] up to [r + 1]. */
	uint32 *origin_starts;
} Table;

/* A column of the answer, as its node has it. */
typedef struct PartColumn
{
	int column;
	const uint32 *ids;	 /* by row */
	const Datum *values; /* by id */
} PartColumn;

/* Tuples are in order of group, then of a hash of their values. */
typedef struct Part
{
	TreeRelation relation;
	const Table *table;
	int ncolumns;
	PartColumn *columns;
	uint32 *rows;	/* by tuple, the first row that has it */
	uint32 *starts; /* by group, and one more for the end */
	BallId *balls;	/* by tuple: what it adds to the ball of an answer */
	BallId first_ball;
	BallId end_ball;
	uint32 *gates; /* by tuple, its provenance, where that is needed */
} Part;

typedef struct JoinTree
{
	const JoinPlan *plan;
	Arena *arena;
	Dictionary *dictionaries; /* by variable */
	uint32 **hashes;		  /* by variable, then id; NULL until needed */
	Table *tables;			  /* by node */
	Part *parts;			  /* by kept node */
	Origins origins;
	struct Circuit *circuit;
	Measure *measure;
} JoinTree;

extern void join_plan_scans(JoinPlan *plan);
extern bool join_can_fail_needlessly(JoinPlan *plan);
extern void load_atoms(JoinTree *join);
extern void fill_bags(JoinTree *join);
extern void reduce_tables(JoinTree *join);
extern void compute_outputs(JoinTree *join);
extern Part project_table(JoinTree *join, int node, uint32 *first_like);
extern void make_parts(JoinTree *join);
extern void make_balls(JoinTree *join);

extern uint32 join_find_value(JoinTree *join, int column, Datum value);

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

static inline Datum
join_value(const JoinTree *join, int variable, uint32 id, bool *isnull)
{
	*isnull = id == NO_ID;
	return *isnull ? (Datum) 0 : join->dictionaries[variable].values[id];
}

#endif
