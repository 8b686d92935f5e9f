/*
 * atom_scans.h
 *		The server's plans for reading each atom.
 */
#ifndef VOLDIV_ATOM_SCANS_H
#define VOLDIV_ATOM_SCANS_H

#include "nodes/plannodes.h"

#include "join/plan/plan.h"
#include "join/plan/shared_results.h"
#include "query/edit/witness.h"

typedef struct AtomScans
{
	const JoinPlan *plan;
	int count;				  /* of atoms, negated ones included */
	PlannedStmt **statements; /* by atom; each returns the atom's fields */
	Witness *witnesses; /* by atom; no types where it adds no provenance */
	List *shared;		/* SharedResults, which those statements read */
} AtomScans;

extern AtomScans *atom_scans_plan(const JoinPlan *plan);
extern bool atom_scans_can_fail_needlessly(const AtomScans *scans);

static inline double
atom_expected_rows(const AtomScans *scans, int atom)
{
	return scans->statements[atom]->planTree->plan_rows;
}

#endif
