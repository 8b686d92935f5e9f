/*
 * circuit.h
 *		Provenance as a circuit: sets of table rows that share their subsets.
 */
#ifndef VOLDIV_CIRCUIT_H
#define VOLDIV_CIRCUIT_H

#include "join/read/relations.h"

/* A gate stands for a set of origins. */
#define NO_DERIVATION NO_ID
#define NO_ORIGINS (NO_ID - 1)

typedef struct Circuit Circuit;

extern Circuit *circuit_create(Relations *relations);
extern void circuit_expect(Circuit *circuit, uint64 nunions);
extern uint32 circuit_union(Circuit *circuit, uint32 a, uint32 b);
extern uint32 *circuit_annotate(Circuit *circuit, int node);

extern void circuit_begin(Circuit *circuit);
extern void circuit_collect(Circuit *circuit, uint32 gate);
extern void circuit_end(Circuit *circuit, Row *row);

#endif
