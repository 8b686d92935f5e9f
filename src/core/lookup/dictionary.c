/*
 * dictionary.c
 *		A map from the distinct values of one type to 32-bit ids.
 *
 * Every value that voldiv reads passes through here, so a lookup is meant to
 * cost one cache miss and no call through fmgr.  A slot holds a 16-byte key.
 * Integers, floats and strings of up to 15 bytes are their own key.  Any other
 * value's key is its hash, and a match is confirmed against the stored value.
 * Integers that are small for their number index an array instead of a slot.
 * Types that can be sorted but not hashed go into a red-black tree.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "lib/rbtree.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/datum.h"
#include "utils/float.h"

#include "core/compat.h"
#include "core/lookup/dictionary.h"
#include "core/prefetch.h"

#define INLINE_BYTES 15

/* The direct array may have this many places for each distinct value. */
#define DIRECT_SPARSENESS 16

/* Before so many lookups, a dictionary may be one of a small group's many. */
#define LOOKUPS_BEFORE_DIRECT 64

#define FIRST_SLOT_BITS 4

/* The low byte of "tail" is the length of an inline string, or this. */
#define KEY_IS_HASH 0xFF

typedef DictionaryKey Key;

typedef struct DictionarySlot
{
	Key key;
	uint32 id;
	uint32 entry; /* index into "values" plus one; 0 in an empty slot */
} DictionarySlot;

typedef struct TreeNode
{
	RBTNode links;
	Datum value;
	uint32 id;
} TreeNode;

void
dictionary_init(Dictionary *dict, const ValueType *type, Arena *arena)
{
	*dict =
		(Dictionary){.type = type, .arena = arena, .equality = type->equality};
}

static pg_attribute_always_inline Datum
detoasted(const ValueType *type, Datum value)
{
	if (type->len == -1 && (VARATT_IS_EXTERNAL(DatumGetPointer(value)) ||
							VARATT_IS_COMPRESSED(DatumGetPointer(value))))
		return PointerGetDatum(PG_DETOAST_DATUM_PACKED(value));
	return value;
}

static pg_attribute_always_inline const char *
bytes_of(const ValueType *type, Datum value, Size *len)
{
	const char *start = DatumGetPointer(value);

	if (type->len == -1)
	{
		*len = VARSIZE_ANY_EXHDR(start);
		return VARDATA_ANY(start);
	}
	*len = type->len > 0 ? (Size) type->len : strlen(start);
	return start;
}

/* Two loads that overlap cover a short string without reading past its end. */
static pg_attribute_always_inline Key
key_of_bytes(const char *bytes, Size len)
{
	Key key = {0, len};

	if (len > INLINE_BYTES)
	{
		key.head = hash_bytes_extended((const uint8 *) bytes, (int) len, 0);
		key.tail = KEY_IS_HASH;
	}
	else if (len >= sizeof(uint64))
	{
		uint64 last;

		memcpy(&key.head, bytes, sizeof(uint64));
		memcpy(&last, bytes + len - sizeof(uint64), sizeof(uint64));
		/* The first byte of "last" is in "head" too, and makes way. */
#ifdef WORDS_BIGENDIAN
		key.tail |= last << 8;
#else
		key.tail |= last & ~UINT64CONST(0xFF);
#endif
	}
	else if (len >= sizeof(uint32))
	{
		uint32 first;
		uint32 last;

		memcpy(&first, bytes, sizeof(uint32));
		memcpy(&last, bytes + len - sizeof(uint32), sizeof(uint32));
		key.head = (uint64) first << 32 | last;
	}
	else
	{
		for (Size i = 0; i < len; i++)
			key.head = key.head << 8 | (uint8) bytes[i];
	}
	return key;
}

static Key
key_of_float(const ValueType *type, Datum value)
{
	double number =
		type->oid == FLOAT4OID ? DatumGetFloat4(value) : DatumGetFloat8(value);
	Key key = {0, 0};

	if (isnan(number))
		number = get_float8_nan();
	if (number != 0)
		memcpy(&key.head, &number, sizeof(number));
	return key;
}

static pg_attribute_always_inline Key
key_of(const Dictionary *dict, Datum value)
{
	const ValueType *type = dict->type;
	const char *bytes;
	Size len;

	switch (dict->equality)
	{
		case EQUAL_WORD:
			return (Key){(uint64) value_type_word(type, value), 0};
		case EQUAL_BYTES:
			bytes = bytes_of(type, value, &len);
			return key_of_bytes(bytes, len);
		case EQUAL_FLOAT:
			return key_of_float(type, value);
		case EQUAL_HASHED:
			return (Key){
				DatumGetUInt32(FunctionCall1Coll(&type->cache->hash_proc_finfo,
												 type->collation, value)),
				KEY_IS_HASH};
		case EQUAL_SORTED:
		case EQUAL_TEXT:
			break;
	}
	bytes = value_type_format(type, value);
	return key_of_bytes(bytes, strlen(bytes));
}

/* Only the high bits of the result are well mixed. */
static pg_attribute_always_inline uint64
mix(Key key)
{
	uint64 hash = key.head * UINT64CONST(0x9E3779B97F4A7C15) +
				  key.tail * UINT64CONST(0xC2B2AE3D27D4EB4F);

	return (hash ^ hash >> 32) * UINT64CONST(0xD6E8FEB86659FD93);
}

static bool
values_equal(const Dictionary *dict, Datum a, Datum b)
{
	const ValueType *type = dict->type;
	const char *a_bytes;
	const char *b_bytes;
	Size a_len;
	Size b_len;

	/* A poor hash function makes for long runs of these calls. */
	CHECK_FOR_INTERRUPTS();

	if (dict->equality == EQUAL_HASHED)
		return DatumGetBool(FunctionCall2Coll(&type->cache->eq_opr_finfo,
											  type->collation, a, b));
	if (dict->equality == EQUAL_TEXT)
		return strcmp(value_type_format(type, a), value_type_format(type, b)) ==
			   0;

	a_bytes = bytes_of(type, a, &a_len);
	b_bytes = bytes_of(type, b, &b_len);
	return a_len == b_len && memcmp(a_bytes, b_bytes, a_len) == 0;
}

static void
grow_slots(Dictionary *dict)
{
	DictionarySlot *old = dict->slots;
	Size old_size = old ? (Size) 1 << dict->slot_bits : 0;
	int bits = old ? dict->slot_bits + 1 : FIRST_SLOT_BITS;
	Size mask = ((Size) 1 << bits) - 1;
	DictionarySlot *slots = arena_array0(dict->arena, DictionarySlot, mask + 1);

	for (Size i = 0; i < old_size; i++)
	{
		Size at;

		if (old[i].entry == 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		at = mix(old[i].key) >> (64 - bits);
		while (slots[at].entry != 0)
			at = (at + 1) & mask;
		slots[at] = old[i];
	}
	if (old)
		pfree(old);
	dict->slots = slots;
	dict->slot_bits = bits;
}

static Datum
keep_value(Dictionary *dict, Datum value)
{
	arena_reserve(dict->arena, dict->values, dict->capacity, dict->count + 1);
	value = arena_copy_datum(dict->arena, value, dict->type->byval,
							 dict->type->len);
	dict->values[dict->count++] = value;
	return value;
}

/* Returns false if the key has to go in a slot. */
static inline bool
enter_directly(Dictionary *dict, uint64 word, uint32 id)
{
	if (dict->equality != EQUAL_WORD)
		return false;
	if (dict->nlookups < LOOKUPS_BEFORE_DIRECT)
	{
		dict->nlookups++;
		return false;
	}
	if (word >= dict->direct_size)
	{
		uint32 old_size = dict->direct_size;

		if (word >= Min((uint64) dict->count * DIRECT_SPARSENESS, PG_INT32_MAX))
			return false;
		arena_reserve(dict->arena, dict->direct, dict->direct_size, word + 1);
		memset(dict->direct + old_size, 0xFF,
			   (dict->direct_size - old_size) * sizeof(uint32));
	}
	dict->direct[word] = id;
	return true;
}

static int
compare_nodes(const RBTNode *a, const RBTNode *b, void *arg)
{
	const ValueType *type = ((Dictionary *) arg)->type;

	return DatumGetInt32(FunctionCall2Coll(
		&type->cache->cmp_proc_finfo, type->collation,
		((const TreeNode *) a)->value, ((const TreeNode *) b)->value));
}

static RBTNode *
allocate_node(void *arg)
{
	return &arena_new(((Dictionary *) arg)->arena, TreeNode)->links;
}

static uint32
probe_tree(Dictionary *dict, Datum value, uint32 new_id)
{
	TreeNode wanted = {.value = value, .id = new_id};
	TreeNode *found;
	bool is_new;

	if (dict->tree == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(dict->arena->context);

		/* No combiner is needed, since only new values are inserted. */
		dict->tree = rbt_create(sizeof(TreeNode), compare_nodes, NULL,
								allocate_node, NULL, dict);
		MemoryContextSwitchTo(caller);
	}

	found = (TreeNode *) rbt_find(dict->tree, &wanted.links);
	if (found)
		return found->id;
	if (new_id != NO_ID)
	{
		wanted.value = keep_value(dict, value);
		rbt_insert(dict->tree, &wanted.links, &is_new);
	}
	return new_id;
}

static pg_attribute_always_inline void
begin(Dictionary *dict, Datum value, Lookup *lookup)
{
	lookup->value = detoasted(dict->type, value);
	if (unlikely(dict->count == 0))
	{
		dict->equality = value_type_equality_of(dict->type, lookup->value);
		if (dict->equality != EQUAL_SORTED && dict->slots == NULL)
			grow_slots(dict);
	}
	if (dict->equality == EQUAL_SORTED)
		return;
	lookup->key = key_of(dict, lookup->value);
	lookup->home = mix(lookup->key) >> (64 - dict->slot_bits);
	prefetch(&dict->slots[lookup->home]);
}

static pg_noinline void
insert(Dictionary *dict, DictionarySlot *slot, const Lookup *lookup, uint32 id)
{
	keep_value(dict, lookup->value);
	if (enter_directly(dict, lookup->key.head, id))
		return;
	*slot = (DictionarySlot){lookup->key, id, dict->count};
	if (++dict->slots_used > (Size) 3 << (dict->slot_bits - 2))
		grow_slots(dict);
}

static pg_attribute_always_inline uint32
finish(Dictionary *dict, const Lookup *lookup, uint32 new_id)
{
	Size mask = ((Size) 1 << dict->slot_bits) - 1;

	if (dict->equality == EQUAL_SORTED)
		return probe_tree(dict, lookup->value, new_id);

	for (Size at = lookup->home;; at = (at + 1) & mask)
	{
		DictionarySlot *slot = &dict->slots[at];

		if (slot->entry == 0)
		{
			if (new_id != NO_ID)
				insert(dict, slot, lookup, new_id);
			return new_id;
		}
		if (slot->key.head == lookup->key.head &&
			slot->key.tail == lookup->key.tail &&
			(slot->key.tail != KEY_IS_HASH ||
			 values_equal(dict, dict->values[slot->entry - 1], lookup->value)))
		{
			enter_directly(dict, slot->key.head, slot->id);
			return slot->id;
		}
	}
}

/* For a value that dictionary_peek() does not know. */
void
dictionary_begin(Dictionary *dict, Datum value, Lookup *lookup)
{
	begin(dict, value, lookup);
}

/* As dictionary_enter().  The dictionary must not have changed meanwhile. */
uint32
dictionary_finish(Dictionary *dict, const Lookup *lookup, uint32 new_id)
{
	return finish(dict, lookup, new_id);
}

/* The slow half of dictionary_enter(). */
uint32
dictionary_probe(Dictionary *dict, Datum value, uint32 new_id)
{
	Lookup lookup = {0};

	if (dict->count == 0 && new_id == NO_ID)
		return NO_ID;
	begin(dict, value, &lookup);
	return finish(dict, &lookup, new_id);
}

/* A hash of any value of the dictionary's type.  This may leak. */
uint64
dictionary_hash_value(const Dictionary *dict, Datum value)
{
	return mix(key_of(dict, detoasted(dict->type, value)));
}

/* A hash of values[entry] that does not depend on the order of entry. */
uint32
dictionary_hash_entry(Dictionary *dict, uint32 entry)
{
	return (uint32) (mix(key_of(dict, dict->values[entry])) >> 32);
}
