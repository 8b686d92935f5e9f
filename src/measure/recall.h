/*
 * recall.h
 *		Reading a row's values back from its ball.
 */
#ifndef VOLDIV_RECALL_H
#define VOLDIV_RECALL_H

#include "measure/measure.h"
#include "measure/term/coverage.h"

extern const Coverage *recalling_term(const Measure *measure, int column);
extern void recall_row(const Measure *measure, BallId ball, Row *row);

#endif
