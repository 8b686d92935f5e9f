/*
 * hierarchy.c
 *		A row covers each prefix of its columns, up to the first NULL.
 *
 * The prefixes are the edges of a tree, so this is the paper's volume for
 * Weitzman's diversity on an ultrametric.  (Ford, Focus, red) covers Ford,
 * Ford/Focus and Ford/Focus/red.
 *
 * A column of type ltree is a path: it has a step for each label, all of the
 * column's weight, where any other column has one.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/lookup/key_table.h"
#include "core/sum.h"
#include "core/types/extension_type.h"
#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

typedef struct BoundHierarchy
{
	BoundLexicons levels;
	FmgrInfo **path_output; /* by level; NULL unless the column is a path */
	bool has_paths;
	ValueType label_type;
} BoundHierarchy;

typedef struct Hierarchy
{
	Coverage coverage;
	Dictionary *levels; /* ids of values or labels, for each column */

	/*
	 * (shorter prefix, id) to thing.  Where there are paths the prefix does not
	 * tell the level, which is then a third part of the key.
	 */
	KeyTable prefixes;
	MemoryContext scratch; /* for taking a path apart; NULL until needed */
} Hierarchy;

/* Walks the steps of one value. */
typedef struct Steps
{
	Datum step;
	const char *labels; /* those still to come; NULL unless it is a path */
	bool is_done;
} Steps;

static BoundTerm *
hierarchy_bind(const TermSpec *spec, const Columns *columns, List *tables,
			   Arena *arena)
{
	BoundHierarchy *bound = arena_new(arena, BoundHierarchy);

	bound->levels =
		*(BoundLexicons *) bind_column_lexicons(spec, columns, tables, arena);
	bound->path_output =
		arena_array0(arena, FmgrInfo *, bound->levels.nlexicons);
	value_type_init(&bound->label_type, TEXTOID, C_COLLATION_OID);
	for (int i = 0; i < bound->levels.nlexicons; i++)
	{
		Oid type = bound->levels.lexicons[i].type.oid;
		Oid output;
		bool is_varlena;

		if (!is_extension_type(type, "ltree", "ltree"))
			continue;
		getTypeOutputInfo(type, &output, &is_varlena);
		bound->path_output[i] = arena_new(arena, FmgrInfo);
		fmgr_info(output, bound->path_output[i]);
		bound->has_paths = true;
	}
	return &bound->levels.term;
}

static inline Steps
steps_open(const Term *term, int level, Datum value)
{
	FmgrInfo *output =
		((const BoundHierarchy *) term->bound)->path_output[level];

	return (Steps){.step = value,
				   .labels = output != NULL ? OutputFunctionCall(output, value)
											: NULL};
}

static inline bool
steps_next(Steps *steps)
{
	int length;

	if (steps->labels == NULL)
	{
		bool is_first = !steps->is_done;

		steps->is_done = true;
		return is_first;
	}
	if (*steps->labels == '\0')
		return false;

	CHECK_FOR_INTERRUPTS();
	length = (int) strcspn(steps->labels, ".");
	steps->step =
		PointerGetDatum(cstring_to_text_with_len(steps->labels, length));
	steps->labels += length + (steps->labels[length] == '.');
	return true;
}

static inline double
step_weight(const Term *term, int level)
{
	return ((const BoundLexicons *) term->bound)
		->lexicons[level]
		.default_weight;
}

static double
hierarchy_level_weight(const Term *term, int level)
{
	if (((const BoundHierarchy *) term->bound)->path_output[level] != NULL)
		return INFINITY;
	return step_weight(term, level);
}

static void
hierarchy_add(Term *term, const Row *row)
{
	Hierarchy *hierarchy = (Hierarchy *) term;
	const int *columns = term->bound->columns;
	ThingId prefix = PREFIX_EMPTY;

	for (int i = 0; i < term->bound->ncolumns && !row->nulls[columns[i]]; i++)
	{
		for (Steps steps = steps_open(term, i, row->values[columns[i]]);
			 steps_next(&steps);)
		{
			uint32 edge[] = {
				prefix, dictionary_intern(&hierarchy->levels[i], steps.step),
				i};

			prefix = key_table_intern(&hierarchy->prefixes, edge);
			if (prefix == hierarchy->coverage.nthings)
				coverage_new_thing(&hierarchy->coverage, step_weight(term, i));
			coverage_append(&hierarchy->coverage, prefix);
		}
	}
	coverage_end_ball(&hierarchy->coverage);
}

static inline double
take_steps(Term *term, ThingId *prefix, int level, Datum value)
{
	Hierarchy *hierarchy = (Hierarchy *) term;
	double gain = 0;

	for (Steps steps = steps_open(term, level, value); steps_next(&steps);)
	{
		if (*prefix != PREFIX_UNSEEN)
		{
			uint32 edge[] = {
				*prefix, dictionary_find(&hierarchy->levels[level], steps.step),
				level};

			*prefix = key_table_find(&hierarchy->prefixes, edge);
		}
		gain += *prefix == PREFIX_UNSEEN ? step_weight(term, level)
										 : hierarchy->coverage.gains[*prefix];
	}
	return gain;
}

/* This is called from the depths of a search, and so leaks nothing. */
static double
hierarchy_descend(Term *term, ThingId *prefix, int level, Datum value,
				  bool isnull)
{
	Hierarchy *hierarchy = (Hierarchy *) term;
	MemoryContext caller;
	double gain;

	if (isnull || *prefix == PREFIX_ENDED)
	{
		*prefix = PREFIX_ENDED;
		return 0;
	}
	if (!((const BoundHierarchy *) term->bound)->has_paths)
		return take_steps(term, prefix, level, value);

	if (hierarchy->scratch == NULL)
		hierarchy->scratch = scratch_context_create(term->arena->context);
	caller = MemoryContextSwitchTo(hierarchy->scratch);
	gain = take_steps(term, prefix, level, value);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(hierarchy->scratch);
	return gain;
}

/* The most that a value of the first column can gain. */
static double
top_level_ceiling(Term *term, Unread *unread)
{
	double weight = hierarchy_level_weight(term, 0);
	const Datum *values;
	int count = unread->list_values(unread, term->bound->columns[0], &values);
	double best = count < 0 ? weight : 0;

	for (int i = 0; i < count && best < weight; i++)
	{
		ThingId prefix = PREFIX_EMPTY;
		double gain = hierarchy_descend(term, &prefix, 0, values[i], false);

		best = Max(best, gain);
	}
	return best;
}

/* Below the top, any prefix may be a new one. */
static double
hierarchy_unread_gain(Term *term, Unread *unread)
{
	Sum gain = {0};

	if (((const BoundHierarchy *) term->bound)->has_paths)
		return INFINITY;
	for (int i = 0; i < term->bound->ncolumns; i++)
		sum_add(&gain, i == 0 ? top_level_ceiling(term, unread)
							  : hierarchy_level_weight(term, i));
	return sum_value(&gain);
}

static Term *
hierarchy_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = hierarchy_add,
								.level_weight = hierarchy_level_weight,
								.descend = hierarchy_descend,
								COVERAGE_OPS};
	const BoundHierarchy *tree = (const BoundHierarchy *) bound;
	Hierarchy *hierarchy = arena_new(arena, Hierarchy);

	coverage_init(&hierarchy->coverage, &ops, bound, arena);
	key_table_init(&hierarchy->prefixes, tree->has_paths ? 3 : 2, arena);
	hierarchy->levels = arena_array(arena, Dictionary, bound->ncolumns);
	for (int i = 0; i < bound->ncolumns; i++)
		dictionary_init(&hierarchy->levels[i],
						tree->path_output[i] != NULL
							? &tree->label_type
							: &tree->levels.lexicons[i].type,
						arena);
	return &hierarchy->coverage.term;
}

const Kind hierarchy_kind = {
	.name = "hierarchy",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_DECAY,
	.form = FORM_DISCRETE,
	.division = DIVIDES_BY_PREFIX,
	.takes_any_value = true,
	.bind = hierarchy_bind,
	.create = hierarchy_create,
	.unread_gain = hierarchy_unread_gain,
};
