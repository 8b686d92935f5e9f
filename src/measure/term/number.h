/*
 * number.h
 *		Finding and checking a numeric column.
 */
#ifndef VOLDIV_NUMBER_H
#define VOLDIV_NUMBER_H

#include "core/rows/columns.h"
#include "core/types/number_type.h"

/* "role" is what the column is used as, such as "cost". */
extern int find_number_column(const Columns *columns, const char *name,
							  const char *role);
extern int find_score_column(const Columns *columns, const char *name);
extern double read_amount(const Columns *columns, int column, Datum value,
						  const char *role);

#endif
