/*
 * common_answers.h
 *		Answers that several arms of a UNION have.
 */
#ifndef VOLDIV_COMMON_ANSWERS_H
#define VOLDIV_COMMON_ANSWERS_H

#include "join/sorted_answers.h"

typedef struct CommonAnswers CommonAnswers;

extern CommonAnswers *common_create(Arm *arms, int narms, Arena *arena);
extern bool common_are_possible(const CommonAnswers *common, int arm);
extern void common_trace(CommonAnswers *common, Row *row);

extern void common_list(CommonAnswers *common, const double *sizes);
extern const PlacedAnswer *common_best(CommonAnswers *common, double *gain);
extern void common_drop(CommonAnswers *common, const Row *row);
extern void common_reset(CommonAnswers *common, bool revive);

#endif
