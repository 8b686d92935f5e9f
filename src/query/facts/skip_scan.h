/*
 * skip_scan.h
 *		The distinct values of a table's column, by skipping through a B-tree.
 */
#ifndef VOLDIV_SKIP_SCAN_H
#define VOLDIV_SKIP_SCAN_H

#include "core/lookup/dictionary.h"

extern bool skip_scan(Oid table, AttrNumber column, uint32 limit,
					  Dictionary *values);

#endif
