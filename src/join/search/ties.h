/*
 * ties.h
 *		Of the answers of greatest gain, the one that sorts first.
 */
#ifndef VOLDIV_TIES_H
#define VOLDIV_TIES_H

#include "join/search/enumerate.h"

typedef struct TieBreaker TieBreaker;

extern TieBreaker *ties_create(Enumerator *search);
extern void ties_break(TieBreaker *ties);
extern uint32 ties_most_rivals(const TieBreaker *ties);
extern void ties_ban(TieBreaker *ties, int node, int variable, uint32 id);
extern void ties_reset(TieBreaker *ties, bool revive);

#endif
