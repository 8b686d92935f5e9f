/*
 * catalog.c
 *		Look-ups in the system catalogs that lsyscache.c lacks.
 */
#include "postgres.h"

#include "utils/syscache.h"

#include "core/catalog.h"

/* An OID column of an object's catalog row. */
Oid
catalog_oid(int cache, Oid object, AttrNumber column)
{
	Oid value = GetSysCacheOid1(cache, column, ObjectIdGetDatum(object));

	if (!OidIsValid(value))
		elog(ERROR, "cache lookup failed for object %u", object);
	return value;
}
