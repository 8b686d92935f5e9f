/*
 * catalog.h
 *		Look-ups in the system catalogs that lsyscache.c lacks.
 */
#ifndef VOLDIV_CATALOG_H
#define VOLDIV_CATALOG_H

#include "access/attnum.h"

extern Oid catalog_oid(int cache, Oid object, AttrNumber column);

#endif
