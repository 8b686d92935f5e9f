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
extern void ties_reset(TieBreaker *ties);

#endif
