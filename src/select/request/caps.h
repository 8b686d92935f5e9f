/*
 * caps.h
 *		Counting picks against their caps.
 */
#ifndef VOLDIV_CAPS_H
#define VOLDIV_CAPS_H

#include "select/request/cap_spec.h"
#include "select/request/given.h"

/* The group of all that a cap does not limit, such as NULL. */
#define UNCAPPED 0

typedef struct Caps Caps;

extern Caps *caps_create(List *specs, Source *source, Arena *arena);
extern bool caps_admit(Caps *caps, const Row *row);
extern void caps_count(Caps *caps, const Row *row);
extern void caps_count_given(Caps *caps, const Given *given, uint32 number);

extern const uint32 *caps_groups(Caps *caps, const Row *row, uint32 *count);
extern const int *caps_room(const Caps *caps, uint32 *ngroups);
extern bool caps_read_column(List *specs, int column);

#endif
