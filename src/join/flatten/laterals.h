/*
 * laterals.h
 *		Making one item of a lateral item and the one that it refers to.
 */
#ifndef VOLDIV_LATERALS_H
#define VOLDIV_LATERALS_H

#include "nodes/parsenodes.h"

extern const char *attach_laterals(Query *tree, const Bitmapset *silent);

#endif
