/*
 * value_type.h
 *		How to tell whether two values of a type are the same.
 */
#ifndef VOLDIV_VALUE_TYPE_H
#define VOLDIV_VALUE_TYPE_H

#include "utils/typcache.h"

/* Ways to decide the type's "=", from the cheapest on. */
typedef enum Equality
{
	EQUAL_WORD,	  /* the same integer */
	EQUAL_BYTES,  /* the same bytes, once detoasted */
	EQUAL_FLOAT,  /* the same bits, but for signed zeros and NaNs */
	EQUAL_HASHED, /* by the default hash operator class */
	EQUAL_SORTED, /* by the default btree operator class */
	EQUAL_TEXT	  /* the type has no equality: the same output text */
} Equality;

typedef struct ValueType
{
	Oid oid; /* never a domain */
	Oid collation;
	int16 len;
	bool byval;
	Equality equality;
	TypeCacheEntry *cache;
} ValueType;

typedef bool (*TypeTest)(Oid type);

extern bool type_contains(Oid type, TypeTest test);
extern void value_type_init(ValueType *type, Oid oid, Oid collation);
extern void value_type_init_image(ValueType *type, Oid oid);
extern Equality value_type_equality_of(const ValueType *type, Datum sample);
extern bool collations_agree(Oid a, Oid b);
extern Datum value_type_parse(const ValueType *type, const char *text);
extern void hint_at_bad_input(const char *hint);
extern int portable_output_begin(void);
extern void portable_output_end(int guc_level);
extern char *value_type_format(const ValueType *type, Datum value);

/* Can a value stand in for any that equals it?  Not so for 1.0 and 1.00. */
static inline bool
value_type_is_exact(const ValueType *type)
{
	return type->equality == EQUAL_WORD || type->equality == EQUAL_BYTES;
}

/* A by-value datum as an integer, the same for int2, int4 and int8. */
static inline int64
value_type_word(const ValueType *type, Datum value)
{
	if (type->len == sizeof(int32))
		return DatumGetInt32(value);
	if (type->len == sizeof(int64))
		return DatumGetInt64(value);
	return type->len == sizeof(int16) ? DatumGetInt16(value) : (int8) value;
}

#endif
