/*
 * term.c
 *		What the kinds of assignment share.
 */
#include "postgres.h"

#include "measure/term/term.h"

/*
 * Resolve the term's column names.  If it has none, take the columns whose
 * type passes "by_default", or all of them if that is NULL.
 */
void
bind_columns(BoundTerm *bound, const TermSpec *spec, const Columns *columns,
			 bool (*by_default)(const ValueType *type))
{
	bool *named = palloc0(columns->count * sizeof(bool));
	ListCell *cell;

	bound->spec = spec;
	bound->ncolumns = 0;
	bound->columns = palloc(columns->count * sizeof(int));

	foreach(cell, spec->columns)
	{
		int column = columns_find(columns, lfirst(cell));

		if (named[column])
			ereport(
				ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
				errmsg("column \"%s\" is named twice in a %s assignment",
					   column_name(columns, column), spec->kind->name),
				errhint(
					"Name it once; a weight or a factor makes it count more."));
		named[column] = true;
		bound->columns[bound->ncolumns++] = column;
	}

	for (int column = 0; spec->columns == NIL && column < columns->count;
		 column++)
	{
		if (by_default == NULL || by_default(&columns->types[column]))
			bound->columns[bound->ncolumns++] = column;
	}
}
