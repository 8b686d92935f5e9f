/*
 * profile.h
 *		What one column holds, and which class each of its values is in.
 */
#ifndef VOLDIV_PROFILE_H
#define VOLDIV_PROFILE_H

#include "measure/kinds/auto/contents.h"
#include "measure/kinds/auto/scale.h"
#include "measure/kinds/auto/vocabulary.h"

/* Ways in which values differ.  Each gives a value a number. */
typedef enum Trait
{
	TRAIT_IDENTITY,	  /* vocabulary_find() */
	TRAIT_POSITION,	  /* scale_position() */
	TRAIT_SIZE,		  /* size_class() */
	TRAIT_CHARACTERS, /* excerpt_characters() */
	NUM_TRAITS
} Trait;

/*
 * A value is stored as one class, a byte, for each facet of its column.  If the
 * column's values are listed in its vocabulary there is one facet, the
 * identity, from which the other traits follow.  Otherwise each trait is one.
 */
#define MAX_FACETS 3
#define NUM_CLASSES 256
#define CLASS_NULL 0
#define CLASS_STRANGER 1 /* a value that no answer has */
#define CLASS_ABSENT 2	 /* in no cell, for an empty ball */
#define FIRST_CLASS 3	 /* plus the trait's number */
#define TRAIT_NUMBERS (NUM_CLASSES - FIRST_CLASS)

typedef enum Nature
{
	NATURE_NUMBER, /* or a time */
	NATURE_STRING,
	NATURE_CONTAINER,
	NATURE_OPAQUE
} Nature;

typedef struct Profile
{
	const ValueType *type;
	Nature nature;
	bool has_null;
	Vocabulary values;
	Scale *scale;			 /* NATURE_NUMBER only */
	ContainerType container; /* NATURE_CONTAINER only */
	Vocabulary contents;	 /* NATURE_CONTAINER only */

	/* Which numbers some value has, for a column that is not listed. */
	bool occurs[NUM_TRAITS][TRAIT_NUMBERS];
	int nidentities; /* that occur */

	/* Set by profile_finish(). */
	int nfacets;
	Trait facets[MAX_FACETS];
	uint8 (*listed)[NUM_TRAITS]; /* each value's traits; or NULL */
} Profile;

extern void profile_init(Profile *profile, const ValueType *type, Arena *arena);
extern void profile_study(Profile *profile, Datum value);
extern void profile_finish(Profile *profile, Arena *arena);
extern void profile_classify(Profile *profile, Datum value, uint8 *classes);

static inline void
profile_add(Profile *profile, Datum value, bool isnull)
{
	if (isnull)
		profile->has_null = true;
	else if (vocabulary_add(&profile->values, value))
		profile_study(profile, value);
}

#endif
