/*
 * recast.h
 *		For hints: what to select in place of a column whose type is refused.
 */
#ifndef VOLDIV_RECAST_H
#define VOLDIV_RECAST_H

/* Each returns a SQL expression over the column, or NULL if it knows none. */
extern char *recast_as_number(Oid type, const char *column);
extern char *recast_as_point(Oid type, const char *column);
extern char *recast_as_set(Oid type, const char *column);

#endif
