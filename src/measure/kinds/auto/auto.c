/*
 * auto.c
 *		A preview: each column is covered according to what it holds.
 *
 * The survey makes a profile of each column (profile.c), which sorts its values
 * into classes.  The aspects of a column (aspects.c) group those into weighted
 * cells.  An answer covers the cells of its classes, and the members or keys of
 * its containers.  That is plain coverage, and so a volume.
 *
 * Take a column of 5,000 prices from 0 to 600, with some NULLs.  The price 290
 * is in the class "from 290 to the next cut".  Its cells are "not NULL", "the
 * first half of the range", "the third fifth", "the top third by rank", and so
 * on down to steps of 1/120.
 *
 * A list of those would take some 50 bytes for each number.  So the term is no
 * Coverage itself.  It stores a byte for each class of an answer, and has a
 * Coverage whose balls are the classes.  What each class gains is cached, which
 * makes an answer's gain a look-up for each byte.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "measure/kinds/auto/aspects.h"
#include "measure/kinds/kinds.h"
#include "measure/term/coverage.h"

/* In place of a gain that has to be worked out again. */
#define STALE (-1)

typedef struct BoundAuto
{
	BoundTerm term;
	const Columns *columns;
	Arena *arena; /* of the survey */

	/* From the survey, for each of the term's columns. */
	Profile *profiles;
	Aspects *aspects;
} BoundAuto;

typedef struct Auto
{
	Term term;

	/* Ball b has the classes rows[b * nfacets ...], column after column. */
	int nfacets;
	uint8 *rows;
	BallId nballs;
	uint32 capacity;

	/* Class c of facet f is ball first_class[f] + c of "classes". */
	Coverage classes;
	uint32 *first_class;
	int64 *gains; /* of each of those balls, or STALE */
	bool all_stale;

	/* The members and keys of each ball; unused if no column has any. */
	bool has_contents;
	Coverage contents;
	ThingId *first_content; /* by column */
} Auto;

static BoundTerm *
auto_bind(const TermSpec *spec, const Columns *columns, List *tables,
		  Arena *arena)
{
	BoundAuto *bound = arena_new(arena, BoundAuto);

	bind_columns(&bound->term, spec, columns, NULL);
	bound->columns = columns;
	return &bound->term;
}

static BoundTerm *
auto_copy(const BoundTerm *term)
{
	BoundAuto *copy = palloc(sizeof(BoundAuto));

	*copy = *(const BoundAuto *) term;
	return &copy->term;
}

/* The survey's state is the copy of the bound term that it ends up as. */
static void *
auto_survey_begin(const BoundTerm *term, Arena *arena)
{
	BoundAuto *bound = (BoundAuto *) auto_copy(term);

	bound->arena = arena;
	bound->profiles = arena_array(arena, Profile, term->ncolumns);
	for (int i = 0; i < term->ncolumns; i++)
		profile_init(&bound->profiles[i],
					 &bound->columns->types[term->columns[i]], arena);
	return bound;
}

static void
auto_survey_add(void *survey, const Row *row)
{
	BoundAuto *bound = survey;

	for (int i = 0; i < bound->term.ncolumns; i++)
	{
		int column = bound->term.columns[i];

		profile_add(&bound->profiles[i], row->values[column],
					row->nulls[column]);
	}
}

static BoundTerm *
auto_survey_finish(void *survey)
{
	BoundAuto *bound = survey;

	bound->aspects = arena_array(bound->arena, Aspects, bound->term.ncolumns);
	for (int i = 0; i < bound->term.ncolumns; i++)
	{
		CHECK_FOR_INTERRUPTS();
		profile_finish(&bound->profiles[i], bound->arena);
		bound->aspects[i] = aspects_find(&bound->profiles[i], bound->arena);
	}
	return &bound->term;
}

typedef struct Container
{
	Coverage *contents;
	Vocabulary *vocabulary;
	ThingId first;
} Container;

static void
append_content(void *arg, Datum content)
{
	const Container *container = arg;
	uint32 number = vocabulary_find(container->vocabulary, content);

	if (number != NO_ID)
		coverage_append(container->contents, container->first + number);
}

static void
add_contents(Auto *self, const Row *row)
{
	const BoundAuto *bound = (const BoundAuto *) self->term.bound;

	for (int i = 0; i < bound->term.ncolumns; i++)
	{
		Profile *profile = &bound->profiles[i];
		int column = bound->term.columns[i];

		if (profile->nature == NATURE_CONTAINER && !row->nulls[column])
			visit_contents(&profile->container, row->values[column],
						   append_content,
						   &(Container){&self->contents, &profile->contents,
										self->first_content[i]});
	}
	coverage_end_ball_with_repeats(&self->contents);
}

static inline uint8 *
classes_of(const Auto *self, BallId ball)
{
	return self->rows + (Size) ball * self->nfacets;
}

/* Room for the classes of one more ball. */
static inline uint8 *
next_classes(Auto *self)
{
	if (self->nballs == self->capacity)
		self->rows =
			arena_grow(self->term.arena, self->rows, Max(self->nfacets, 1),
					   &self->capacity, (uint64) self->nballs + 1);
	return classes_of(self, self->nballs);
}

static void
auto_add(Term *term, const Row *row)
{
	const BoundAuto *bound = (const BoundAuto *) term->bound;
	Auto *self = (Auto *) term;
	uint8 *classes = next_classes(self);

	for (int i = 0; i < bound->term.ncolumns; i++)
	{
		Profile *profile = &bound->profiles[i];
		int column = bound->term.columns[i];

		if (row->nulls[column])
			memset(classes, CLASS_NULL, profile->nfacets);
		else
			profile_classify(profile, row->values[column], classes);
		classes += profile->nfacets;
	}
	if (self->has_contents)
		add_contents(self, row);
	self->nballs++;
}

static void
auto_add_empty(Term *term)
{
	Auto *self = (Auto *) term;

	memset(next_classes(self), CLASS_ABSENT, self->nfacets);
	if (self->has_contents)
		coverage_end_ball(&self->contents);
	self->nballs++;
}

static void
auto_truncate(Term *term, BallId count)
{
	Auto *self = (Auto *) term;

	self->nballs = count;
	if (self->has_contents)
		coverage_truncate(&self->contents.term, count);
}

static void
forget_gains(Auto *self)
{
	for (uint32 i = 0; !self->all_stale && i < self->classes.nballs; i++)
		self->gains[i] = STALE;
	self->all_stale = true;
}

static pg_noinline int64
refresh_gains(Auto *self, const uint8 *classes)
{
	int64 sum = 0;

	for (int i = 0; i < self->nfacets; i++)
	{
		BallId class = self->first_class[i] + classes[i];

		if (self->gains[class] == STALE)
			self->gains[class] =
				(int64) coverage_gain(&self->classes.term, class);
		sum += self->gains[class];
	}
	self->all_stale = false;
	return sum;
}

static double
auto_gain(Term *term, BallId ball)
{
	Auto *self = (Auto *) term;
	const uint8 *classes = classes_of(self, ball);
	int64 sum = 0;
	int64 signs = 0;
	double gain;

	for (int i = 0; i < self->nfacets; i++)
	{
		int64 part = self->gains[self->first_class[i] + classes[i]];

		sum += part;
		signs |= part;
	}
	gain = (double) (unlikely(signs < 0) ? refresh_gains(self, classes) : sum);
	if (self->has_contents)
		gain += coverage_gain(&self->contents.term, ball);
	return gain / (double) COLUMN_WEIGHT;
}

/* Cover or uncover the parts of a ball. */
static void
change(Auto *self, BallId ball, void (*change_part)(Term *, BallId))
{
	const uint8 *classes = classes_of(self, ball);

	for (int i = 0; i < self->nfacets; i++)
		change_part(&self->classes.term, self->first_class[i] + classes[i]);
	if (self->has_contents)
		change_part(&self->contents.term, ball);
	forget_gains(self);
}

static void
auto_cover(Term *term, BallId ball)
{
	change((Auto *) term, ball, coverage_cover);
}

static void
auto_uncover(Term *term, BallId ball)
{
	change((Auto *) term, ball, coverage_uncover);
}

static void
auto_uncover_all(Term *term)
{
	Auto *self = (Auto *) term;

	coverage_uncover_all(&self->classes.term);
	coverage_uncover_all(&self->contents.term);
	forget_gains(self);
}

static double
auto_volume(Term *term)
{
	Auto *self = (Auto *) term;

	return (coverage_volume(&self->classes.term) +
			coverage_volume(&self->contents.term)) /
		   (double) COLUMN_WEIGHT;
}

static double
auto_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	Auto *self = (Auto *) term;
	double *class_uses = arena_array0(arena, double, self->classes.nballs);
	double total;

	for (BallId ball = 0; ball < nballs; ball++)
	{
		const uint8 *classes = classes_of(self, ball);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < self->nfacets; i++)
			class_uses[self->first_class[i] + classes[i]] +=
				uses != NULL ? uses[ball] : 1;
	}
	total = coverage_total(&self->classes.term, self->classes.nballs,
						   class_uses, arena);
	if (self->has_contents)
		total += coverage_total(&self->contents.term, nballs, uses, arena);
	return total / (double) COLUMN_WEIGHT;
}

static uint32
auto_hash(Term *term, BallId ball)
{
	Auto *self = (Auto *) term;
	uint32 hash = hash_bytes(classes_of(self, ball), self->nfacets);

	return self->has_contents
			   ? hash_combine(hash, coverage_hash(&self->contents.term, ball))
			   : hash;
}

static bool
auto_are_twins(Term *term, BallId a, BallId b)
{
	Auto *self = (Auto *) term;

	return memcmp(classes_of(self, a), classes_of(self, b), self->nfacets) ==
			   0 &&
		   (!self->has_contents ||
			coverage_are_twins(&self->contents.term, a, b));
}

/* Returns the first of them. */
static ThingId
new_things(Coverage *coverage, uint32 count, int64 weight)
{
	ThingId first = coverage->nthings;

	for (uint32 i = 0; i < count; i++)
		coverage_new_thing(coverage, (double) weight);
	return first;
}

/* Make a thing of each cell of the facet, and a ball of each class. */
static void
add_facet(Auto *self, const Aspects *aspects, int facet)
{
	Coverage *classes = &self->classes;
	const Aspect *own[MAX_ASPECTS];
	ThingId first_cell[MAX_ASPECTS];
	int count = 0;
	ListCell *cell;

	foreach(cell, aspects->list)
	{
		const Aspect *aspect = lfirst(cell);

		if (aspect->facet != facet)
			continue;
		Assert(count < MAX_ASPECTS);
		own[count] = aspect;
		first_cell[count++] =
			new_things(classes, aspect->ncells, aspect->weight);
	}

	self->first_class[self->nfacets++] = classes->nballs;
	for (int class = 0; class < aspects->nclasses; class ++)
	{
		for (int i = 0; i < count; i++)
		{
			if (own[i]->cells[class] != NO_CELL)
				coverage_append(classes, first_cell[i] + own[i]->cells[class]);
		}
		coverage_end_ball(classes);
	}
}

static void
init_part(Coverage *part, const BoundTerm *bound, Arena *arena)
{
	coverage_init(part, NULL, bound, arena);
	part->term.bound = bound;
	part->term.arena = arena;
}

static Term *
auto_create(const BoundTerm *term, Arena *arena)
{
	static const TermOps ops = {.add = auto_add,
								.add_empty = auto_add_empty,
								.truncate = auto_truncate,
								.gain = auto_gain,
								.cover = auto_cover,
								.uncover = auto_uncover,
								.uncover_all = auto_uncover_all,
								.volume = auto_volume,
								.total = auto_total,
								.hash = auto_hash,
								.are_twins = auto_are_twins};
	const BoundAuto *bound = (const BoundAuto *) term;
	Auto *self = arena_new(arena, Auto);

	self->term.ops = &ops;
	init_part(&self->classes, term, arena);
	init_part(&self->contents, term, arena);
	self->first_class = arena_array(arena, uint32, term->ncolumns * MAX_FACETS);
	self->first_content = arena_array(arena, ThingId, term->ncolumns);

	for (int i = 0; i < term->ncolumns; i++)
	{
		const Profile *profile = &bound->profiles[i];

		CHECK_FOR_INTERRUPTS();
		for (int facet = 0; facet < profile->nfacets; facet++)
			add_facet(self, &bound->aspects[i], facet);
		self->first_content[i] =
			new_things(&self->contents, vocabulary_size(&profile->contents),
					   bound->aspects[i].content_weight);
	}
	self->has_contents = self->contents.nthings > 0;
	self->gains = arena_array(arena, int64, self->classes.nballs);
	forget_gains(self);
	return &self->term;
}

static const SurveyOps auto_survey = {.begin = auto_survey_begin,
									  .add = auto_survey_add,
									  .finish = auto_survey_finish};

const Kind auto_kind = {
	.name = "auto",
	.takes = TAKES_COLUMNS,
	.form = FORM_GENERAL,
	.division = INDIVISIBLE,
	.takes_any_value = true,
	.bind = auto_bind,
	.copy_to_narrow = auto_copy,
	.survey = &auto_survey,
	.create = auto_create,
};
