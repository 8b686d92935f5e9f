/*
 * relations.h
 *		The tables of a join, read into memory and reduced.
 *
 * Values are replaced by ids, with NO_ID for NULL.  Each node has a table: the
 * rows of its atom or bag.
 */
#ifndef VOLDIV_RELATIONS_H
#define VOLDIV_RELATIONS_H

#include "core/lookup/dictionary.h"
#include "core/lookup/key_table.h"
#include "join/plan/atom_scans.h"
#include "join/read/semiring.h"

typedef struct Table
{
	TreeRelation relation;
	uint32 **ids; /* by variable, then row; NULL for other nodes' variables */
	bool *alive;  /* is the row in the join, conditions aside? */

	/* If its atom is nullable: see padding.c. */
	uint32 npadding; /* how many rows at the end were added */
	bool *excluded;	 /* by row; NULL for other tables */

	/* For provenance, row r has the origins from [r] up to [r + 1]. */
	uint32 *origin_starts;
} Table;

/*
 * Every table is linked to its parent's, and a row is alive exactly if it is
 * part of a row of the join.  The select list has not been evaluated.
 */
typedef struct Relations
{
	const JoinPlan *plan;
	Arena *arena;
	List *shared;			  /* SharedResults, while atoms are being read */
	const UserQuery *query;	  /* with the environment that has their rows */
	Dictionary *dictionaries; /* by variable */
	uint32 **hashes;		  /* by variable, then id; NULL until needed */
	Table *tables;			  /* by node */
	KeyTable *negated;		  /* the rows of each atom of NOT EXISTS */
	Origins origins;
} Relations;

extern Relations *relations_read(const AtomScans *scans, Arena *parent);

/* Its steps, in their order. */
extern Relations *load_atoms(const AtomScans *scans, Arena *arena);
extern void pad_tables(Relations *relations, bool after_bags);
extern void fill_bags(Relations *relations);
extern void load_negated_atoms(Relations *relations, const AtomScans *scans);
extern void reduce_tables(Relations *relations);

extern uint32 *load_unmatched_row(Relations *relations, int atom);
extern uint32 relations_find_value(const Relations *relations, int column,
								   Datum value);

/* Only an outer join has NULL for a key. */
static inline bool
table_has_nulls(const Table *table, int variable)
{
	bool found = false;

	for (uint32 i = 0; i < table->relation.count; i++)
		found |= table->ids[variable][i] == NO_ID;
	return found;
}

static inline Datum
relations_value(const Relations *relations, int variable, uint32 id,
				bool *isnull)
{
	*isnull = id == NO_ID;
	return *isnull ? (Datum) 0 : relations->dictionaries[variable].values[id];
}

#endif
