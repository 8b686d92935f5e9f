/*
 * number.h
 *		Reading a numeric column of any type as float8.
 */
#ifndef VOLDIV_NUMBER_H
#define VOLDIV_NUMBER_H

#include "core/rows/columns.h"

extern bool is_number_type(Oid type);
extern double number_to_double(Oid type, Datum value);

/* "role" is what the column is used as, such as "score". */
extern int find_number_column(const Columns *columns, const char *name,
							  const char *role);
extern double read_amount(const Columns *columns, int column, Datum value,
						  const char *role);

#endif
