/*
 * key.h
 *		The option key: the columns that tell one answer from another.
 */
#ifndef VOLDIV_KEY_H
#define VOLDIV_KEY_H

#include "core/rows/row_set.h"
#include "core/types/json.h"

typedef struct AnswerKey
{
	int *positions;	 /* of its columns among the query's */
	Columns columns; /* for a RowSet of keys; it has no descriptor */
	Row values;		 /* workspace */
} AnswerKey;

extern AnswerKey *key_read(const JsonbValue *names, const char *what,
						   const Columns *columns);
extern bool key_has_column(const AnswerKey *key, int column);
extern const Row *key_of(const AnswerKey *key, const Row *row);

#endif
