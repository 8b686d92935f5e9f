/*
 * profile.c
 *		What one column holds, and which class each of its values is in.
 *
 * A profile has a bounded size, and depends only on the set of values that it
 * was shown.
 */
#include "postgres.h"

#include "measure/kinds/auto/profile.h"
#include "measure/kinds/auto/shape.h"

/* So many members or keys of a column are told apart exactly. */
#define MAX_CONTENTS 4096

StaticAssertDecl(NUM_POSITIONS <= TRAIT_NUMBERS && NUM_SHAPES <= TRAIT_NUMBERS,
				 "a class must fit in a byte");

/* The facets of a column that is not listed. */
static const struct
{
	int count;
	Trait traits[MAX_FACETS];
} facets_of[] = {
	[NATURE_NUMBER] = {1, {TRAIT_POSITION}},
	[NATURE_STRING] = {3, {TRAIT_IDENTITY, TRAIT_SIZE, TRAIT_CHARACTERS}},
	[NATURE_CONTAINER] = {1, {TRAIT_SIZE}},
	[NATURE_OPAQUE] = {1, {TRAIT_IDENTITY}},
};

void
profile_init(Profile *profile, const ValueType *type, Arena *arena)
{
	*profile = (Profile){.type = type, .nature = NATURE_OPAQUE};
	vocabulary_init(&profile->values, type, TRAIT_NUMBERS, arena);
	if (has_scale(type))
	{
		profile->nature = NATURE_NUMBER;
		profile->scale = scale_create(arena);
	}
	else if (has_shape(type))
		profile->nature = NATURE_STRING;
	else if (container_type_init(&profile->container, type))
	{
		profile->nature = NATURE_CONTAINER;
		vocabulary_init(&profile->contents, &profile->container.content,
						MAX_CONTENTS, arena);
	}
}

typedef struct Inventory
{
	Size count;
	Vocabulary *contents; /* to add them to; or NULL */
} Inventory;

static void
note_content(void *arg, Datum content)
{
	Inventory *inventory = arg;

	inventory->count++;
	if (inventory->contents != NULL)
		vocabulary_add(inventory->contents, content);
}

static uint8
container_size(const Profile *profile, Datum value, Vocabulary *contents)
{
	Inventory inventory = {0, contents};

	visit_contents(&profile->container, value, note_content, &inventory);
	return size_class(inventory.count);
}

/* Hashing stops as soon as it has nothing left to show. */
static inline void
note_identity(Profile *profile, Datum value)
{
	bool *occurs;

	if (profile->nidentities == TRAIT_NUMBERS)
		return;
	occurs = profile->occurs[TRAIT_IDENTITY] +
			 vocabulary_bucket(&profile->values, value);
	profile->nidentities += !*occurs;
	*occurs = true;
}

/* Take note of a value that may be new. */
void
profile_study(Profile *profile, Datum value)
{
	Excerpt excerpt;
	double number;

	switch (profile->nature)
	{
		case NATURE_NUMBER:
			number = scale_read(profile->type, value);
			if (likely(isfinite(number)))
				scale_add(profile->scale, number);
			else
				profile->occurs[TRAIT_POSITION]
							   [scale_position(profile->scale, number)] = true;
			break;
		case NATURE_STRING:
			excerpt = excerpt_of(profile->type, value);
			profile->occurs[TRAIT_SIZE][size_class(excerpt.full_count)] = true;
			profile->occurs[TRAIT_CHARACTERS][excerpt_characters(excerpt)] =
				true;
			note_identity(profile, value);
			break;
		case NATURE_CONTAINER:
			profile->occurs[TRAIT_SIZE][container_size(
				profile, value, &profile->contents)] = true;
			break;
		case NATURE_OPAQUE:
			note_identity(profile, value);
			break;
	}
}

/* Set the traits that the column's nature has, but for the identity. */
static inline void
find_traits(const Profile *profile, Datum value, uint8 *traits)
{
	Excerpt excerpt;

	switch (profile->nature)
	{
		case NATURE_NUMBER:
			traits[TRAIT_POSITION] = scale_position(
				profile->scale, scale_read(profile->type, value));
			break;
		case NATURE_STRING:
			excerpt = excerpt_of(profile->type, value);
			traits[TRAIT_SIZE] = size_class(excerpt.full_count);
			traits[TRAIT_CHARACTERS] = excerpt_characters(excerpt);
			break;
		case NATURE_CONTAINER:
			traits[TRAIT_SIZE] = container_size(profile, value, NULL);
			break;
		case NATURE_OPAQUE:
			break;
	}
}

static void
list_traits(Profile *profile, Arena *arena)
{
	const Dictionary *values = &profile->values.values;
	MemoryContext scratch = scratch_context_create(arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	profile->listed =
		arena_alloc0(arena, values->count * sizeof(profile->listed[0]));
	for (uint32 i = 0; i < values->count; i++)
	{
		profile->listed[i][TRAIT_IDENTITY] = (uint8) i;
		find_traits(profile, values->values[i], profile->listed[i]);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

void
profile_finish(Profile *profile, Arena *arena)
{
	if (profile->nature == NATURE_NUMBER)
	{
		/* The cuts were not known in time to see where numbers do lie. */
		scale_finish(profile->scale);
		for (int i = 0; i <= SCALE_CUTS; i++)
			profile->occurs[TRAIT_POSITION][i] =
				scale_has_room_at(profile->scale, i);
	}

	if (profile->values.has_overflowed)
	{
		profile->nfacets = facets_of[profile->nature].count;
		memcpy(profile->facets, facets_of[profile->nature].traits,
			   sizeof(profile->facets));
		return;
	}
	profile->nfacets = 1;
	profile->facets[0] = TRAIT_IDENTITY;
	list_traits(profile, arena);
}

/* Set the class of a value that is not NULL, for each facet.  It may leak. */
void
profile_classify(Profile *profile, Datum value, uint8 *classes)
{
	uint8 traits[NUM_TRAITS] = {0};

	if (profile->listed != NULL)
	{
		uint32 number = vocabulary_find(&profile->values, value);

		classes[0] =
			number == NO_ID ? CLASS_STRANGER : (uint8) (FIRST_CLASS + number);
		return;
	}

	if (profile->facets[0] == TRAIT_IDENTITY)
		traits[TRAIT_IDENTITY] =
			(uint8) vocabulary_bucket(&profile->values, value);
	find_traits(profile, value, traits);
	for (int i = 0; i < profile->nfacets; i++)
		classes[i] = FIRST_CLASS + traits[profile->facets[i]];
}
