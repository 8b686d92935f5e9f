/*
 * common_type.c
 *		A type in which the values of two others can be compared.
 *
 * The type that UNION chooses will not always do.  As real, the integers
 * 16777216 and 16777217 become equal; as text, citext's "a" and "A" cease to
 * be; as oid, a large bigint is an error.  A cast is faithful if it does none
 * of this.  The catalogs do not say which casts are, so this file lists them.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "nodes/makefuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/typcache.h"

#include "core/types/common_type.h"

typedef struct Cast
{
	Oid from;
	Oid to;
} Cast;

static const Cast faithful_casts[] = {
	{INT2OID, INT4OID},		{INT2OID, INT8OID},	  {INT2OID, NUMERICOID},
	{INT2OID, FLOAT4OID},	{INT2OID, FLOAT8OID}, {INT4OID, INT8OID},
	{INT4OID, NUMERICOID},	{INT4OID, FLOAT8OID}, {INT8OID, NUMERICOID},
	{FLOAT4OID, FLOAT8OID}, {BPCHAROID, TEXTOID}, {NAMEOID, TEXTOID},
	{TIMEOID, TIMETZOID},	{BITOID, VARBITOID},  {MACADDROID, MACADDR8OID},
};

/* These are faithful only with the care that common_type() asks for. */
static const Cast delicate_casts[] = {
	{OIDOID, INT8OID},		   {OIDOID, NUMERICOID},
	{DATEOID, TIMESTAMPOID},   {DATEARRAYOID, TIMESTAMPARRAYOID},
	{FLOAT4OID, NUMERICOID},   {FLOAT8OID, NUMERICOID},
	{DATEOID, TIMESTAMPTZOID}, {TIMESTAMPOID, TIMESTAMPTZOID},
};

static bool
is_listed(const Cast *casts, int count, Oid from, Oid to)
{
	for (int i = 0; i < count; i++)
	{
		if (casts[i].from == from && casts[i].to == to)
			return true;
	}
	return false;
}

static Oid
operator_family(Oid type)
{
	return lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY)->btree_opf;
}

static bool
is_faithful(Oid from, Oid to)
{
	if (from == to ||
		is_listed(faithful_casts, lengthof(faithful_casts), from, to))
		return true;
	if (type_is_array(from) && type_is_array(to))
		return is_faithful(getBaseType(get_element_type(from)),
						   getBaseType(get_element_type(to)));

	/* The same bytes under the same operators, as with cidr and inet */
	return IsBinaryCoercible(from, to) && OidIsValid(operator_family(from)) &&
		   operator_family(from) == operator_family(to);
}

static bool
can_hold(Oid to, Oid from)
{
	return is_faithful(from, to) ||
		   is_listed(delicate_casts, lengthof(delicate_casts), from, to);
}

static bool
casts_implicitly(Oid from, Oid to)
{
	return from == to || (from != RECORDOID && to != RECORDOID &&
						  can_coerce_type(1, &from, &to, COERCION_IMPLICIT));
}

/*
 * InvalidOid unless UNION could unite the two, and some type holds both
 * faithfully.  The caller must take floats to numeric with float_to_numeric(),
 * and oids to either by way of bigint.  It must keep out the dates that are too
 * late for a timestamp, and the local times that name no timestamptz.
 */
Oid
common_type(Oid a, Oid b)
{
	List *values = list_make2(makeNullConst(a, -1, InvalidOid),
							  makeNullConst(b, -1, InvalidOid));
	Oid united = select_common_type(NULL, values, NULL, NULL);
	const Oid candidates[] = {united, a, b, INT8OID, NUMERICOID, TEXTOID};

	if (!OidIsValid(united) || !casts_implicitly(a, united) ||
		!casts_implicitly(b, united))
		return InvalidOid;
	for (Size i = 0; i < lengthof(candidates); i++)
	{
		if (can_hold(candidates[i], a) && can_hold(candidates[i], b))
			return candidates[i];
	}
	return InvalidOid;
}

/*
 * The server's cast rounds to 6 or 15 digits.  Here a float that a bigint could
 * equal keeps its value, and any other is the shortest decimal that names it.
 */
Datum
float_to_numeric(Oid type, Datum value)
{
	double number =
		type == FLOAT4OID ? DatumGetFloat4(value) : DatumGetFloat8(value);
	char *digits;

	if (number == rint(number) && FLOAT8_FITS_IN_INT64(number))
		return NumericGetDatum(int64_to_numeric((int64) number));

	digits = type == FLOAT4OID ? float_to_shortest_decimal((float) number)
							   : double_to_shortest_decimal(number);
	return DirectFunctionCall3(numeric_in, CStringGetDatum(digits),
							   ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
}
