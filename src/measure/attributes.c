/*
 * attributes.c
 *		A volume in the multi-attribute form of Nehring and Puppe.
 *
 * An attribute is a set A of answers with a weight, and a selection is worth
 * the attributes that it meets.  By the paper's theorem the weight of A is the
 * measure of what exactly the answers in A cover.  Under elem, (a,b) and (a,c)
 * have three attributes of weight 1: both answers for a, the first for b, and
 * the second for c.  So things are grouped by the answers that hold them.
 *
 * Where a thing gains again when it is repeated, every nonempty subset of its
 * holders is an attribute: see discounted_subset().
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"

#include "core/compat.h"
#include "core/lookup/dictionary.h"
#include "core/lookup/id_lists.h"
#include "core/sum.h"
#include "measure/attributes.h"
#include "measure/term/coverage.h"
#include "measure/term/discount.h"

#define MAX_HOLDERS 16

typedef struct AttributeFinder
{
	Arena *arena;
	const BallId *balls;
	uint32 nballs;

	ValueType set_type;
	Dictionary sets; /* of members, as bytea */
	Sum *weights;
	uint32 weights_capacity;
	bytea *key; /* workspace */
} AttributeFinder;

void
attributes_check(const Assignment *assignment)
{
	ListCell *cell;

	foreach(cell, assignment->terms)
	{
		const Kind *kind = ((TermSpec *) lfirst(cell))->kind;

		if (kind->form == FORM_GENERAL)
			ereport(
				ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot list the attributes of a %s assignment",
					   kind->name),
				errdetail(
					"Its balls are regions of space, not finite sets of things."),
				errhint("Round the coordinates to a grid, and use hierarchy."));
	}
}

static void
credit(AttributeFinder *finder, const uint32 *members, uint32 nmembers,
	   double weight)
{
	uint32 count = finder->sets.count;
	uint32 set;

	CHECK_FOR_INTERRUPTS();
	if (weight == 0 || nmembers == 0)
		return;
	SET_VARSIZE(finder->key, VARHDRSZ + nmembers * sizeof(uint32));
	memcpy(VARDATA(finder->key), members, nmembers * sizeof(uint32));
	set = dictionary_intern(&finder->sets, PointerGetDatum(finder->key));
	arena_reserve(finder->arena, finder->weights, finder->weights_capacity,
				  (uint64) set + 1);
	if (set == count)
		finder->weights[set] = (Sum){0};
	sum_add(&finder->weights[set], weight);
}

static void
credit_subsets(AttributeFinder *finder, const uint32 *holders, uint32 nholders,
			   double weight, const TermSpec *spec)
{
	if (nholders > MAX_HOLDERS)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg(
				"where repeats gain, at most %d answers may share a thing, but %u do",
				MAX_HOLDERS, nholders),
			errdetail("Every subset of them is an attribute."),
			errhint(
				"Select fewer answers, or use pos or another kind without decay."));

	for (uint32 subset = 1; subset < 1U << nholders; subset++)
	{
		uint32 members[MAX_HOLDERS];
		uint32 nmembers = 0;

		for (uint32 i = 0; i < nholders; i++)
		{
			if (subset >> i & 1)
				members[nmembers++] = holders[i];
		}
		credit(finder, members, nmembers,
			   discounted_subset(spec, weight, (int) nmembers,
								 (int) (nholders - nmembers)));
	}
}

static void
credit_things(AttributeFinder *finder, const Coverage *coverage)
{
	IdLists index = id_lists_invert(
		(IdLists){coverage->starts, coverage->members}, finder->balls,
		finder->nballs, coverage->nthings, finder->arena);

	for (ThingId thing = 0; thing < coverage->nthings; thing++)
	{
		uint32 nholders;
		const BallId *holders = id_list(&index, thing, &nholders);
		double weight = coverage->term.factor * coverage->things[thing].weight;

		if (coverage->repeats_gain && weight > 0)
			credit_subsets(finder, holders, nholders, weight,
						   coverage->term.bound->spec);
		else
			credit(finder, holders, nholders, weight);
	}
	pfree(index.starts);
	pfree(index.ids);
}

static void
credit_scores(AttributeFinder *finder, Term *term)
{
	Assert(kind_of(term)->form == FORM_MODULAR);
	for (uint32 i = 0; i < finder->nballs; i++)
		credit(finder, &finder->balls[i], 1,
			   term->factor * term->ops->gain(term, finder->balls[i]));
}

/*
 * "balls" are those of distinct answers.  Nothing may be covered, and the
 * assignment must have passed attributes_check().
 */
Attribute *
attributes_find(Measure *measure, const BallId *balls, uint32 nballs,
				uint32 *count, Arena *arena)
{
	AttributeFinder finder = {.arena = arena, .balls = balls, .nballs = nballs};
	Attribute *attributes;

	if (nballs > (MaxAllocSize - VARHDRSZ) / sizeof(uint32))
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("cannot list the attributes of %u answers", nballs),
				errhint("Select fewer answers."));
	finder.key = arena_alloc(arena, VARHDRSZ + nballs * sizeof(uint32));
	value_type_init(&finder.set_type, BYTEAOID, InvalidOid);
	dictionary_init(&finder.sets, &finder.set_type, arena);

	for (int i = 0; i < measure->nterms; i++)
	{
		if (as_coverage(measure->terms[i]) != NULL)
			credit_things(&finder, as_coverage(measure->terms[i]));
		else
			credit_scores(&finder, measure->terms[i]);
	}

	*count = finder.sets.count;
	attributes = arena_array(arena, Attribute, *count);
	for (uint32 i = 0; i < *count; i++)
	{
		const bytea *set = (bytea *) DatumGetPointer(finder.sets.values[i]);

		attributes[i] =
			(Attribute){(const uint32 *) VARDATA(set),
						(VARSIZE(set) - VARHDRSZ) / sizeof(uint32),
						checked_volume(sum_value(&finder.weights[i]))};
	}
	return attributes;
}
