/*
 * tally.h
 *		The volume of a stream of rows.
 */
#ifndef VOLDIV_TALLY_H
#define VOLDIV_TALLY_H

#include "measure/measure.h"

typedef struct Tally Tally;

extern Tally *tally_create(const Binding *binding, Arena *arena);
extern void tally_allow_removal(Tally *tally);
extern bool tally_add(Tally *tally, const Row *row);
extern Row tally_kernel_row(Tally *tally, const Row *row);
extern void tally_remove(Tally *tally, const Row *row);
extern double tally_volume(Tally *tally);

#endif
