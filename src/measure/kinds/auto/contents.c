/*
 * contents.c
 *		What a value holds that a preview should show: its members or keys.
 *
 * An array or a tsvector holds its members.  A JSON document holds its
 * structure: each path of keys with the type of what is there, so that a rare
 * key shows, and so does a string where there is mostly a number.  Only the
 * scalars of an outermost array count by their value, as members do.  An
 * hstore is read as a document.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "core/types/extension_type.h"
#include "core/types/input.h"
#include "core/types/json.h"
#include "measure/kinds/auto/contents.h"

/* Deeper parts of a document are passed over. */
#define MAX_DEPTH 4

/* Returns false for a type that holds nothing. */
bool
container_type_init(ContainerType *container, const ValueType *type)
{
	Oid content;

	container->type = type;
	container->is_hstore = is_extension_type(type->oid, "hstore", "hstore") &&
						   conversion_init(&container->to_json, type->oid,
										   JSONBOID, -1, COERCION_EXPLICIT);
	container->is_document =
		container->is_hstore || type->oid == JSONOID || type->oid == JSONBOID;
	content = container->is_document ? INT8OID : member_type(type);
	if (OidIsValid(content))
		value_type_init(&container->content, content, type->collation);
	return OidIsValid(content);
}

/* True and false count as types. */
static uint64
json_type_code(const JsonbValue *value)
{
	if (value->type == jbvBinary)
		return json_is_object(value) ? jbvObject : jbvArray;
	return value->type + (value->type == jbvBool && value->val.boolean);
}

/* "path" is a hash of the keys that lead to the container. */
static void
visit_document(JsonbContainer *container, uint64 path, int depth,
			   MemberVisitor visit, void *arg)
{
	JsonbIterator *iterator = JsonbIteratorInit(container);
	JsonbIteratorToken token;
	JsonbValue value;
	uint64 place = hash_combine64(path, jbvArray);

	while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE)
	{
		uint64 content;

		CHECK_FOR_INTERRUPTS();
		if (token == WJB_KEY)
			place = hash_bytes_extended((const uint8 *) value.val.string.val,
										value.val.string.len, path);
		if (token != WJB_VALUE && token != WJB_ELEM)
			continue;

		content = hash_combine64(place, json_type_code(&value));
		if (token == WJB_ELEM && depth == 1 && value.type != jbvBinary)
			JsonbHashScalarValueExtended(&value, &content, 0);
		visit(arg, Int64GetDatum((int64) content));
		if (value.type == jbvBinary && depth < MAX_DEPTH)
			visit_document(value.val.binary.data, place, depth + 1, visit, arg);
	}
}

/* Repeats are shown too.  It may leak. */
void
visit_contents(const ContainerType *container, Datum value, MemberVisitor visit,
			   void *arg)
{
	bool isnull = false;

	if (!container->is_document)
	{
		visit_members(container->type, &container->content, value, visit, arg);
		return;
	}

	/* json admits some texts that jsonb does not, such as "\u0000". */
	if (container->type->oid == JSONOID)
		isnull = !try_input(JSONBOID, TextDatumGetCString(value), &value);
	else if (container->is_hstore)
		value = conversion_apply(&container->to_json, value, &isnull);
	if (!isnull)
		visit_document(&DatumGetJsonbP(value)->root, 0, 1, visit, arg);
}
