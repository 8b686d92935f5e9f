/*
 * key.c
 *		The option key: the columns that tell one answer from another.
 *
 * Among the picks a key is a cap of one (caps.c).  In "given" it stands for
 * the whole answer (select/paging.c).  As in DISTINCT, NULLs are equal.
 */
#include "postgres.h"

#include "select/request/key.h"

#define KEY_HINT "Write it as in {\"key\": [\"sku\"]}."

static void
add_column(AnswerKey *key, const JsonbValue *name, const char *what,
		   const Columns *columns)
{
	int column;

	if (name->type != jbvString)
		json_reject(name, what, "an array of column names", KEY_HINT);
	column = columns_find(columns, json_as_string(name, what));
	if (key_has_column(key, column))
		ereport(ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
				errmsg("column \"%s\" is named twice in %s",
					   column_name(columns, column), what),
				errhint("Name each column once."));
	key->positions[key->columns.count] = column;
	key->columns.types[key->columns.count++] = columns->types[column];
}

/* From an array of column names, or one name.  "what" is for messages. */
AnswerKey *
key_read(const JsonbValue *names, const char *what, const Columns *columns)
{
	AnswerKey *key = palloc0(sizeof(AnswerKey));

	key->positions = palloc(columns->count * sizeof(int));
	key->columns.types = palloc(columns->count * sizeof(ValueType));
	if (json_is_array(names))
	{
		for (JsonCursor name = json_open(names); json_next(&name);)
			add_column(key, &name.value, what, columns);
	}
	else
		add_column(key, names, what, columns);

	if (key->columns.count == 0)
		json_reject(names, what, "at least one column name", KEY_HINT);
	key->values = row_create(key->columns.count);
	return key;
}

bool
key_has_column(const AnswerKey *key, int column)
{
	for (int i = 0; i < key->columns.count; i++)
	{
		if (key->positions[i] == column)
			return true;
	}
	return false;
}

/* The row's key, as a row of key->columns.  Valid until the next call. */
const Row *
key_of(const AnswerKey *key, const Row *row)
{
	for (int i = 0; i < key->columns.count; i++)
	{
		key->values.values[i] = row->values[key->positions[i]];
		key->values.nulls[i] = row->nulls[key->positions[i]];
	}
	return &key->values;
}
