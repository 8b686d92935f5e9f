/*
 * stand_ins.h
 *		Adding rows to a pos term without taking note of their new values.
 */
#ifndef VOLDIV_STAND_INS_H
#define VOLDIV_STAND_INS_H

#include "measure/term/term.h"

typedef struct StandIns StandIns;

extern StandIns *stand_ins_create(Term *term);
extern void stand_ins_add(const StandIns *stand_ins, const Row *row);

#endif
