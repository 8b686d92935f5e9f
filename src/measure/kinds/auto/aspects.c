/*
 * aspects.c
 *		What there is to see in a column, and what each sight is worth.
 *
 * A column weighs 1.  That is shared among the aspects in which its values
 * differ, and an aspect's share is divided equally among its cells.  So the
 * fewer cells an aspect has, the sooner each is shown: the one negative amount,
 * or the one code that is too long, weighs as much as all the ordinary ones.
 * A key has many cells of little weight, and decides nothing.
 *
 * The shares are a matter of taste.  They were set by looking at real tables.
 */
#include "postgres.h"

#include "measure/kinds/auto/aspects.h"
#include "measure/kinds/auto/shape.h"

/* With at most this many distinct values, what counts is the value. */
#define FEW_VALUES 20

/* Into how many parts the range and the ranks are cut, from coarse to fine. */
static const int range_parts[] = {2, 5, 10, 30, SCALE_STEPS};
static const int rank_parts[] = {3, 6, 12, 40, SCALE_STEPS};

typedef struct AspectList
{
	const Profile *profile;
	Arena *arena;
	Aspects aspects;
	double shares; /* their sum */
} AspectList;

/* The label of a trait's number, or NO_CELL.  Equal labels make one cell. */
typedef uint8 (*Labeler)(const Profile *profile, uint8 number, int parts);

static uint8
by_number(const Profile *profile, uint8 number, int parts)
{
	return number;
}

static uint8
by_magnitude(const Profile *profile, uint8 size, int parts)
{
	return size_class_magnitude(size);
}

static uint8
by_range(const Profile *profile, uint8 position, int parts)
{
	if (position > SCALE_CUTS)
		return NO_CELL;
	return (uint8) (profile->scale->bearings[position].range_step * parts /
					SCALE_STEPS);
}

static uint8
by_rank(const Profile *profile, uint8 position, int parts)
{
	if (position > SCALE_CUTS)
		return NO_CELL;
	return (uint8) (profile->scale->bearings[position].rank_step * parts /
					SCALE_STEPS);
}

/* The least and the greatest number, each infinity, and NaN. */
static uint8
by_extreme(const Profile *profile, uint8 position, int parts)
{
	if (position > SCALE_CUTS)
		return position;
	if (profile->scale->bearings[position].is_least)
		return 0;
	return profile->scale->bearings[position].is_greatest ? 1 : NO_CELL;
}

static void
keep_aspect(AspectList *list, const Aspect *aspect)
{
	Aspect *kept = arena_new(list->arena, Aspect);

	*kept = *aspect;
	list->aspects.list = lappend(list->aspects.list, kept);
	list->shares += aspect->share;
}

/* An aspect in which all values are alike is left out. */
static void
add_aspect(AspectList *list, double share, Trait trait, Labeler label_of,
		   int parts)
{
	const Profile *profile = list->profile;
	Aspect aspect = {.share = share};
	uint8 cell_of[NUM_CLASSES];

	while (profile->listed == NULL && profile->facets[aspect.facet] != trait)
		aspect.facet++;
	memset(aspect.cells, NO_CELL, sizeof(aspect.cells));
	memset(cell_of, NO_CELL, sizeof(cell_of));

	for (int i = 0; FIRST_CLASS + i < list->aspects.nclasses; i++)
	{
		uint8 label = NO_CELL;

		if (profile->listed != NULL)
			label = label_of(profile, profile->listed[i][trait], parts);
		else if (profile->occurs[trait][i])
			label = label_of(profile, (uint8) i, parts);
		if (label != NO_CELL && cell_of[label] == NO_CELL)
			cell_of[label] = (uint8) aspect.ncells++;
		aspect.cells[FIRST_CLASS + i] = cell_of[label];
	}
	if (aspect.ncells > 1)
		keep_aspect(list, &aspect);
}

static void
add_number_aspects(AspectList *list, bool has_few)
{
	add_aspect(list, 2, TRAIT_POSITION, by_extreme, 0);
	if (list->profile->listed != NULL)
		add_aspect(list, has_few ? 30 : 1, TRAIT_IDENTITY, by_number, 0);
	for (Size i = 0; i < lengthof(range_parts); i++)
	{
		add_aspect(list, 2, TRAIT_POSITION, by_range, range_parts[i]);
		add_aspect(list, 1, TRAIT_POSITION, by_rank, rank_parts[i]);
	}
}

static void
add_size_aspects(AspectList *list, double share)
{
	add_aspect(list, share / 2, TRAIT_SIZE, by_magnitude, 0);
	add_aspect(list, share / 2, TRAIT_SIZE, by_number, 0);
}

static void
add_value_aspects(AspectList *list)
{
	const Profile *profile = list->profile;
	bool has_few = vocabulary_size(&profile->values) <= FEW_VALUES;

	switch (profile->nature)
	{
		case NATURE_NUMBER:
			add_number_aspects(list, has_few);
			break;
		case NATURE_STRING:
			add_aspect(list, 3, TRAIT_IDENTITY, by_number, 0);
			if (has_few)
				break;
			add_size_aspects(list, 1);
			add_aspect(list, 1, TRAIT_CHARACTERS, by_number, 0);
			break;
		case NATURE_CONTAINER:
			if (profile->listed != NULL)
				add_aspect(list, 1, TRAIT_IDENTITY, by_number, 0);
			add_size_aspects(list, 1);
			break;
		case NATURE_OPAQUE:
			add_aspect(list, 1, TRAIT_IDENTITY, by_number, 0);
			break;
	}
}

/*
 * Whether a value is NULL counts as much as all else together.  Where that does
 * not vary either, the column's whole weight goes to the first answer.
 */
static void
add_presence(AspectList *list)
{
	const Profile *profile = list->profile;
	Aspect aspect = {.share = list->shares > 0 ? list->shares : 1};

	if (!profile->has_null && list->shares > 0)
		return;
	memset(aspect.cells, NO_CELL, sizeof(aspect.cells));
	if (vocabulary_size(&profile->values) > 0)
	{
		aspect.cells[CLASS_STRANGER] = (uint8) aspect.ncells++;
		memset(aspect.cells + FIRST_CLASS, aspect.cells[CLASS_STRANGER],
			   TRAIT_NUMBERS);
	}
	if (profile->has_null)
		aspect.cells[CLASS_NULL] = (uint8) aspect.ncells++;
	if (aspect.ncells > 0)
		keep_aspect(list, &aspect);
}

static int64
cell_weight(const AspectList *list, double share, uint32 ncells)
{
	return (int64) (share / list->shares / ncells * (double) COLUMN_WEIGHT);
}

/* The result is allocated in the arena, whose context must be current. */
Aspects
aspects_find(const Profile *profile, Arena *arena)
{
	AspectList list = {.profile = profile, .arena = arena};
	uint32 ncontents = vocabulary_size(&profile->contents);
	double contents_share = ncontents > 0 ? 4 : 0;
	ListCell *cell;

	list.aspects.nclasses =
		FIRST_CLASS + (int) vocabulary_size(&profile->values);
	list.shares = contents_share;
	add_value_aspects(&list);
	add_presence(&list);

	foreach(cell, list.aspects.list)
	{
		Aspect *aspect = lfirst(cell);

		aspect->weight = cell_weight(&list, aspect->share, aspect->ncells);
	}
	if (ncontents > 0)
		list.aspects.content_weight =
			cell_weight(&list, contents_share, ncontents);
	return list.aspects;
}
