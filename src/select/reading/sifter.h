/*
 * sifter.h
 *		Reading a large input, and keeping only the rows that could be picked.
 */
#ifndef VOLDIV_SIFTER_H
#define VOLDIV_SIFTER_H

#include "select/reading/reading_state.h"

typedef struct Sifter Sifter;

extern Sifter *sifter_create(ReadingState *state);
extern uint64 sifter_last_useful_place(Sifter *sifter);
extern void sifter_begin(Sifter *sifter);
extern void sifter_receive(void *arg, const Row *row);
extern bool sifter_finish(Sifter *sifter);

#endif
