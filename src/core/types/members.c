/*
 * members.c
 *		Taking a set-valued column apart.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "tsearch/ts_type.h"
#include "utils/array.h"
#include "utils/arrayaccess.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/types/json.h"
#include "core/types/members.h"

/* InvalidOid for a type that is not a set. */
Oid
member_type(const ValueType *set)
{
	if (set->oid == JSONOID || set->oid == JSONBOID)
		return JSONBOID;
	return set->oid == TSVECTOROID ? TEXTOID : get_element_type(set->oid);
}

static void
visit_array(AnyArrayType *array, const TypeCacheEntry *member,
			MemberVisitor visit, void *arg)
{
	int count = ArrayGetNItems(AARR_NDIM(array), AARR_DIMS(array));
	array_iter iterator;

	array_iter_setup(&iterator, array);
	for (int i = 0; i < count; i++)
	{
		bool isnull;
		Datum value = array_iter_next(&iterator, &isnull, i, member->typlen,
									  member->typbyval, member->typalign);

		CHECK_FOR_INTERRUPTS();
		if (!isnull)
			visit(arg, value);
	}
}

static bool
visit_json(Jsonb *json, MemberVisitor visit, void *arg)
{
	JsonbValue root = json_root(json);

	if (!json_is_array(&root))
		return root.type == jbvNull;

	for (JsonCursor member = json_open(&root); json_next(&member);)
	{
		if (member.value.type != jbvNull)
			visit(arg, JsonbPGetDatum(JsonbValueToJsonb(&member.value)));
	}
	return true;
}

static void
visit_lexemes(TSVector lexemes, MemberVisitor visit, void *arg)
{
	for (int i = 0; i < lexemes->size; i++)
	{
		const WordEntry *word = &ARRPTR(lexemes)[i];

		visit(arg, PointerGetDatum(cstring_to_text_with_len(
					   STRPTR(lexemes) + word->pos, word->len)));
	}
}

/*
 * Show each member that is not null, repeats included.  Returns false for JSON
 * that is neither an array nor null.
 */
bool
visit_members(const ValueType *set, const ValueType *member, Datum value,
			  MemberVisitor visit, void *arg)
{
	if (set->oid == JSONOID || set->oid == JSONBOID)
		return visit_json(json_of_value(value, set->oid), visit, arg);
	if (set->oid == TSVECTOROID)
		visit_lexemes(DatumGetTSVector(value), visit, arg);
	else
		visit_array(DatumGetAnyArrayP(value), member->cache, visit, arg);
	return true;
}

/*
 * Show each (key, value) pair whose value is not null, as the jsonb object that
 * has only that pair.  Returns false for JSON that is not an object.
 */
bool
visit_pairs(Jsonb *json, MemberVisitor visit, void *arg)
{
	JsonbValue root = json_root(json);

	if (!json_is_object(&root))
		return false;

	for (JsonCursor member = json_open(&root); json_next(&member);)
	{
		JsonbParseState *state = NULL;

		if (member.value.type == jbvNull)
			continue;
		pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
		json_push_member(&state, member.key, member.value);
		visit(arg, json_datum(pushJsonbValue(&state, WJB_END_OBJECT, NULL)));
	}
	return true;
}
