/*
 * value_type.c
 *		How to tell whether two values of a type are the same.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/float.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "core/types/value_type.h"

#define COMPARISON_SUPPORT                                                     \
	(TYPECACHE_EQ_OPR_FINFO | TYPECACHE_HASH_PROC_FINFO |                      \
	 TYPECACHE_CMP_PROC_FINFO)

static bool
fields_contain(Oid type, TypeTest test)
{
	TupleDesc fields = lookup_rowtype_tupdesc(type, -1);
	bool found = false;

	for (int i = 0; !found && i < fields->natts; i++)
		found = !TupleDescAttr(fields, i)->attisdropped &&
				type_contains(TupleDescAttr(fields, i)->atttypid, test);
	ReleaseTupleDesc(fields);
	return found;
}

/*
 * Does the type pass the test, or any that it is made of?  That looks into
 * domains, arrays and composite types, but not ranges.
 */
bool
type_contains(Oid type, TypeTest test)
{
	check_stack_depth();
	if (test(type))
		return true;
	if (type_is_array(type))
		return type_contains(get_element_type(type), test);
	if (get_typtype(type) == TYPTYPE_DOMAIN)
		return type_contains(getBaseType(type), test);
	return get_typtype(type) == TYPTYPE_COMPOSITE && fields_contain(type, test);
}

static Equality
cheapest_equality(const ValueType *type)
{
	const TypeCacheEntry *cache = type->cache;

	switch (type->oid)
	{
		case BOOLOID:
		case CHAROID:
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case OIDOID:
		case MONEYOID:
		case DATEOID:
		case TIMEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
		case BYTEAOID:
		case UUIDOID:
			return type->byval ? EQUAL_WORD : EQUAL_BYTES;
		case TEXTOID:
		case VARCHAROID:
			if (get_collation_isdeterministic(type->collation))
				return EQUAL_BYTES;
			break;
		case FLOAT4OID:
		case FLOAT8OID:
			return EQUAL_FLOAT;
		case RECORDARRAYOID:
			return EQUAL_TEXT;
		default:
			break;
	}

	if (cache->typtype == TYPTYPE_ENUM)
		return EQUAL_WORD;
	if (OidIsValid(cache->eq_opr) && OidIsValid(cache->hash_proc))
		return EQUAL_HASHED;
	return OidIsValid(cache->cmp_proc) ? EQUAL_SORTED : EQUAL_TEXT;
}

void
value_type_init(ValueType *type, Oid oid, Oid collation)
{
	type->oid = getBaseType(oid);
	type->cache = lookup_type_cache(type->oid, COMPARISON_SUPPORT);
	type->len = type->cache->typlen;
	type->byval = type->cache->typbyval;

	/* An expression over conflicting collations has none of its own. */
	if (!OidIsValid(collation) && OidIsValid(type->cache->typcollation))
		collation = DEFAULT_COLLATION_OID;
	type->collation = collation;
	type->equality = cheapest_equality(type);
}

/* The type under an equality that no function of the values can see past. */
void
value_type_init_image(ValueType *type, Oid oid)
{
	value_type_init(type, oid, InvalidOid);
	type->equality = type->byval ? EQUAL_WORD : EQUAL_BYTES;
}

/*
 * The equality to use for values like "sample".  The catalogs cannot say
 * whether an anonymous record has one; that depends on its fields.
 */
Equality
value_type_equality_of(const ValueType *type, Datum sample)
{
	Equality equality = type->equality;
	HeapTupleHeader record;
	TupleDesc fields;

	if (type->oid != RECORDOID || equality != EQUAL_SORTED)
		return equality;

	record = DatumGetHeapTupleHeader(sample);
	fields = lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(record),
									HeapTupleHeaderGetTypMod(record));
	for (int i = 0; i < fields->natts; i++)
	{
		Form_pg_attribute field = TupleDescAttr(fields, i);

		if (field->attisdropped)
			continue;
		if (field->atttypid == RECORDOID || field->atttypid == RECORDARRAYOID ||
			!OidIsValid(lookup_type_cache(field->atttypid, TYPECACHE_CMP_PROC)
							->cmp_proc))
			equality = EQUAL_TEXT;
	}
	ReleaseTupleDesc(fields);
	return equality;
}

static bool
is_loose(Oid collation)
{
	return OidIsValid(collation) && !get_collation_isdeterministic(collation);
}

/* On equality, as all deterministic collations do. */
bool
collations_agree(Oid a, Oid b)
{
	return a == b || (!is_loose(a) && !is_loose(b));
}

Datum
value_type_parse(const ValueType *type, const char *text)
{
	Oid input;
	Oid parameter;

	getTypeInputInfo(type->oid, &input, &parameter);
	return OidInputFunctionCall(input, pstrdup(text), parameter, -1);
}

/*
 * For an error context callback: if the error is an input function's refusal,
 * give it this hint.  Some extensions leave the SQLSTATE of theirs unset.
 */
void
hint_at_bad_input(const char *hint)
{
	int code = geterrcode();

	if (code == ERRCODE_INTERNAL_ERROR)
		errcode(ERRCODE_INVALID_TEXT_REPRESENTATION);
	else if (ERRCODE_TO_CATEGORY(code) != ERRCODE_DATA_EXCEPTION &&
			 code != ERRCODE_SYNTAX_ERROR &&
			 code != ERRCODE_FEATURE_NOT_SUPPORTED)
		return;
	errhint("%s", hint);
}

static void
pin_setting(const char *name, const char *value)
{
	set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
					  true, 0, false);
}

/*
 * Until portable_output_end(), values are written in the styles that lose
 * nothing and that any session reads back alike, as postgres_fdw sends them.
 */
int
portable_output_begin(void)
{
	int guc_level;

	if (DateStyle == USE_ISO_DATES && IntervalStyle == INTSTYLE_POSTGRES &&
		extra_float_digits >= 1)
		return 0;

	guc_level = NewGUCNestLevel();
	if (DateStyle != USE_ISO_DATES)
		pin_setting("datestyle", "ISO");
	if (IntervalStyle != INTSTYLE_POSTGRES)
		pin_setting("intervalstyle", "postgres");
	if (extra_float_digits < 1)
		pin_setting("extra_float_digits", "1");
	return guc_level;
}

void
portable_output_end(int guc_level)
{
	if (guc_level > 0)
		AtEOXact_GUC(true, guc_level);
}

/* In the portable styles, so that values that differ have different texts. */
char *
value_type_format(const ValueType *type, Datum value)
{
	int guc_level = portable_output_begin();
	Oid output;
	bool is_varlena;
	char *text;

	getTypeOutputInfo(type->oid, &output, &is_varlena);
	text = OidOutputFunctionCall(output, value);
	portable_output_end(guc_level);
	return text;
}
