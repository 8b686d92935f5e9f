/*
 * shortcut.h
 *		Adding a tuple's ball by its ids, without looking its values up again.
 */
#ifndef VOLDIV_SHORTCUT_H
#define VOLDIV_SHORTCUT_H

#include "join/parts.h"

typedef struct Shortcut Shortcut;

extern Shortcut *shortcut_create(const Relations *relations, const Part *part,
								 Term *term, Arena *arena);
extern bool shortcut_take(Shortcut *shortcut, uint32 tuple);
extern void shortcut_learn(Shortcut *shortcut, uint32 tuple);

#endif
