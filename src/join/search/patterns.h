/*
 * patterns.h
 *		The answers of a join that fit given patterns.
 */
#ifndef VOLDIV_PATTERNS_H
#define VOLDIV_PATTERNS_H

#include "join/search/partial.h"
#include "select/source/source.h"

extern void match_answers(PartialAnswer *partial, const Patterns *patterns,
						  AnswerVisitor visit, void *arg);

#endif
