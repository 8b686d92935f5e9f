/*
 * places.h
 *		Where in the query's order some listed answers stand.
 */
#ifndef VOLDIV_PLACES_H
#define VOLDIV_PLACES_H

#include "select/source/source.h"

extern void places_find(Source *source, Row *rows, uint32 count, Arena *arena);

#endif
