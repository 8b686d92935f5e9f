/*
 * pos.h
 *		Reading rows back from the balls of a pos term.
 */
#ifndef VOLDIV_POS_H
#define VOLDIV_POS_H

#include "measure/measure.h"

extern void pos_mark_recallable(const Measure *measure, bool *recallable);
extern void pos_recall(const Measure *measure, BallId ball, Row *row);

#endif
