/*
 * shape.c
 *		What a string looks like: its length, and its kinds of character.
 *
 * All of it goes by bytes, so that no locale has a say.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "port/pg_bitutils.h"
#include "port/pg_bswap.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "core/types/extension_type.h"
#include "measure/kinds/auto/shape.h"

#define EXCERPT_BYTES 64

/* Sizes below 2^EXACT_BITS have a class each; then a doubling has four. */
#define EXACT_BITS 4
#define EXACT_SIZES (1 << EXACT_BITS)

#define HAS_LOWER 0x01
#define HAS_UPPER 0x02
#define HAS_DIGIT 0x04
#define HAS_SPACE 0x08
#define HAS_SYMBOL 0x10
#define HAS_NON_ASCII 0x20
#define HAS_UNSEEN 0x40 /* a control character, or a space at either end */

#define KIND_OF(c)                                                             \
	((c) >= 0x80				  ? HAS_NON_ASCII                              \
	 : (c) >= 'a' && (c) <= 'z'	  ? HAS_LOWER                                  \
	 : (c) >= 'A' && (c) <= 'Z'	  ? HAS_UPPER                                  \
	 : (c) >= '0' && (c) <= '9'	  ? HAS_DIGIT                                  \
	 : (c) == ' '				  ? HAS_SPACE                                  \
	 : (c) < ' ' || (c) == '\x7F' ? HAS_UNSEEN                                 \
								  : HAS_SYMBOL)
#define KINDS_4(c)                                                             \
	KIND_OF(c), KIND_OF((c) + 1), KIND_OF((c) + 2), KIND_OF((c) + 3)
#define KINDS_16(c)                                                            \
	KINDS_4(c), KINDS_4((c) + 4), KINDS_4((c) + 8), KINDS_4((c) + 12)
#define KINDS_64(c)                                                            \
	KINDS_16(c), KINDS_16((c) + 16), KINDS_16((c) + 32), KINDS_16((c) + 48)

static const uint8 kind_of_byte[] = {KINDS_64(0), KINDS_64(64), KINDS_64(128),
									 KINDS_64(192)};

/* Equal values must look alike, as they need not under a loose collation. */
bool
has_shape(const ValueType *type)
{
	switch (type->oid)
	{
		case TEXTOID:
		case VARCHAROID:
		case BPCHAROID:
		case NAMEOID:
			return get_collation_isdeterministic(type->collation);
		case BYTEAOID:
			return true;
		default:
			return is_extension_type(type->oid, "citext", "citext") &&
				   IsBinaryCoercible(type->oid, TEXTOID);
	}
}

/* For a type that has a shape.  It may leak. */
Excerpt
excerpt_of(const ValueType *type, Datum value)
{
	const char *bytes = DatumGetPointer(value);
	Size count;

	if (type->oid == NAMEOID)
		count = strlen(bytes);
	else if (type->oid == BPCHAROID)
	{
		BpChar *padded = DatumGetBpCharPP(value);

		bytes = VARDATA_ANY(padded);
		count =
			bpchartruelen(VARDATA_ANY(padded), (int) VARSIZE_ANY_EXHDR(padded));
	}
	else if (type->equality == EQUAL_HASHED)
	{
		/* Only citext is left, and this is how it compares. */
		text *mixed = DatumGetTextPP(value);

		bytes = str_tolower(VARDATA_ANY(mixed), VARSIZE_ANY_EXHDR(mixed),
							DEFAULT_COLLATION_OID);
		count = strlen(bytes);
	}
	else if (VARATT_IS_EXTERNAL(bytes) || VARATT_IS_COMPRESSED(bytes))
	{
		struct varlena *start = PG_DETOAST_DATUM_SLICE(value, 0, EXCERPT_BYTES);

		bytes = VARDATA_ANY(start);
		count = toast_raw_datum_size(value) - VARHDRSZ;
	}
	else
	{
		count = VARSIZE_ANY_EXHDR(bytes);
		bytes = VARDATA_ANY(bytes);
	}
	return (Excerpt){(const uint8 *) bytes, Min(count, EXCERPT_BYTES), count};
}

/* Quicker than hash_bytes(), and alike in either byte order. */
uint32
excerpt_hash(Excerpt excerpt)
{
	const uint64 multiplier = UINT64CONST(0x9E3779B97F4A7C15);
	uint64 hash = excerpt.full_count;
	Size i = 0;

	for (; i + sizeof(uint64) <= excerpt.count; i += sizeof(uint64))
	{
		uint64 word;

		memcpy(&word, excerpt.bytes + i, sizeof(word));
		hash = (hash ^ pg_ntoh64(word)) * multiplier;
		hash ^= hash >> 32;
	}
	for (; i < excerpt.count; i++)
		hash = (hash << 8 | hash >> 56) ^ excerpt.bytes[i];
	hash *= multiplier;
	return (uint32) ((hash ^ hash >> 32) * multiplier >> 32);
}

/* A bit for each kind of character that occurs. */
uint8
excerpt_characters(Excerpt excerpt)
{
	const uint8 *bytes = excerpt.bytes;
	uint8 kinds = 0;
	Size i = 0;

	if (excerpt.count == 0)
		return 0;
	for (; i + 4 <= excerpt.count; i += 4)
		kinds |= kind_of_byte[bytes[i]] | kind_of_byte[bytes[i + 1]] |
				 kind_of_byte[bytes[i + 2]] | kind_of_byte[bytes[i + 3]];
	for (; i < excerpt.count; i++)
		kinds |= kind_of_byte[bytes[i]];
	if (bytes[0] == ' ' || (excerpt.count == excerpt.full_count &&
							bytes[excerpt.count - 1] == ' '))
		kinds |= HAS_UNSEEN;
	return kinds;
}

/* For the length of a string, or the number of members of a set. */
uint8
size_class(Size size)
{
	uint32 capped = (uint32) Min(size, PG_UINT32_MAX);
	int top;

	if (capped < EXACT_SIZES)
		return (uint8) capped;
	top = pg_leftmost_one_pos32(capped);
	return (uint8) (EXACT_SIZES + 4 * (top - EXACT_BITS) +
					(capped >> (top - 2) & 3));
}

/* How many bits the sizes of that class have. */
uint8
size_class_magnitude(uint8 class)
{
	if (class >= EXACT_SIZES)
		return (uint8) (EXACT_BITS + 1 + (class - EXACT_SIZES) / 4);
	return class == 0 ? 0 : (uint8) (pg_leftmost_one_pos32(class) + 1);
}
