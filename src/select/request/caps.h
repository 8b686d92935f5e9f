/*
 * caps.h
 *		The option max_per: how many picks may share a value of a column.
 */
#ifndef VOLDIV_CAPS_H
#define VOLDIV_CAPS_H

#include "select/source/source.h"

typedef struct CapSpec
{
	int column;
	int limit; /* at least 1 */
} CapSpec;

typedef struct Caps Caps;

extern Caps *caps_create(List *specs, const Columns *columns, Arena *arena);
extern bool caps_admit(Caps *caps, const Row *row);
extern void caps_count(Caps *caps, const Row *row, Source *source);

#endif
