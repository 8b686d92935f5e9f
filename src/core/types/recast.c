/*
 * recast.c
 *		For hints: what to select in place of a column whose type is refused.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/types/number_type.h"
#include "core/types/recast.h"

/* The first of these types that "type" can be cast to, or NULL. */
static char *
find_cast(Oid type, const Oid *targets, Size count)
{
	for (Size i = 0; i < count; i++)
	{
		Oid function;

		if (find_coercion_pathway(targets[i], type, COERCION_EXPLICIT,
								  &function) != COERCION_PATH_NONE)
			return format_type_be(targets[i]);
	}
	return NULL;
}

static char *
number_from(Oid type, const char *value)
{
	static const Oid numbers[] = {NUMERICOID, FLOAT8OID, INT8OID, INT4OID};
	Oid range = type_is_multirange(type) ? get_multirange_range(type) : type;
	Oid part = type_is_range(range) ? get_range_subtype(range)
									: get_element_type(type);
	char *target;

	if (OidIsValid(part))
		return number_from(
			getBaseType(part),
			psprintf(type_is_range(range) ? "lower(%s)" : "%s[1]", value));
	if (type == JSONOID || type == JSONBOID)
		return psprintf("(%s ->> 'key')::numeric", value);
	if (type == POINTOID)
		return psprintf("%s[0]", value);
	if (type == VARBITOID || type == BITOID)
		return psprintf("bit_count(%s)", value);
	if (type_is_enum(type))
		return psprintf("cardinality(enum_range(NULL, %s))", value);
	if (is_time_type(type) || type == TIMETZOID)
		return psprintf("extract(epoch FROM %s)", value);
	if (is_number_type(type))
		return pstrdup(value);

	target = find_cast(type, numbers, lengthof(numbers));
	return target != NULL ? psprintf("%s::%s", value, target) : NULL;
}

char *
recast_as_number(Oid type, const char *column)
{
	return number_from(type, quote_identifier(column));
}

char *
recast_as_point(Oid type, const char *column)
{
	static const Oid points[] = {POINTOID, FLOAT8ARRAYOID, INT4ARRAYOID};
	char *target = TypeCategory(type) == TYPCATEGORY_STRING
					   ? NULL
					   : find_cast(type, points, lengthof(points));

	if (target != NULL)
		return psprintf("%s::%s", quote_identifier(column), target);
	return recast_as_number(type, column);
}

/* Never NULL. */
char *
recast_as_set(Oid type, const char *column)
{
	const char *value = quote_identifier(column);

	if (TypeCategory(type) == TYPCATEGORY_STRING)
		return psprintf("to_tsvector(%s)", value);
	if (type_is_rowtype(type))
		return psprintf("to_jsonb(%s)", value);
	return psprintf("ARRAY[%s]", value);
}
