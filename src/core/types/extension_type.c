/*
 * extension_type.c
 *		Recognizing the types of other extensions.
 *
 * We build without their headers and know nothing of how they store values.
 * Those are read by way of the type's own output, send or cast functions.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "utils/syscache.h"

#include "core/types/extension_type.h"

/* In whatever schema.  Another type of the same name does not pass. */
bool
is_extension_type(Oid type, const char *extension, const char *name)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	const char *owner;
	bool has_name;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);
	has_name =
		strcmp(NameStr(((Form_pg_type) GETSTRUCT(tuple))->typname), name) == 0;
	ReleaseSysCache(tuple);
	if (!has_name)
		return false;

	owner = get_extension_name(getExtensionOfObject(TypeRelationId, type));
	return owner != NULL && strcmp(owner, extension) == 0;
}
