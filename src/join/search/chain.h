/*
 * chain.h
 *		A hierarchy whose columns come from several nodes.
 */
#ifndef VOLDIV_CHAIN_H
#define VOLDIV_CHAIN_H

#include "join/search/gains.h"

typedef struct Chain Chain;

/*
 * In all of these, "ids" is by variable and is set up to the node in question.
 */
extern Chain *chain_create(const Gains *gains, Term *term, const int *bound_at);
extern int chain_last_node(const Chain *chain);
extern double chain_advance(Chain *chain, int node, const uint32 *ids);
extern double chain_bound(const Chain *chain, int node);
extern int chain_state_width(const Chain *chain, int node);
extern uint32 *chain_write_state(const Chain *chain, int node,
								 const uint32 *ids, uint32 *state);

#endif
