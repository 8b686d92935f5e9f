/*
 * shared_ctes.h
 *		CTEs that several items of a flat query use.
 */
#ifndef VOLDIV_SHARED_CTES_H
#define VOLDIV_SHARED_CTES_H

#include "join/plan/flatten.h"

extern const char *check_shared_ctes(const FlatQuery *flat);

#endif
