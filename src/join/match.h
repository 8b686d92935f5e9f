/*
 * match.h
 *		The answers of a join that fit given patterns.
 */
#ifndef VOLDIV_MATCH_H
#define VOLDIV_MATCH_H

#include "join/partial.h"
#include "select/source.h"

extern void match_answers(PartialAnswer *partial, const Patterns *patterns,
						  AnswerVisitor visit, void *arg);

#endif
