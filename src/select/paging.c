/*
 * paging.c
 *		Finding the answers of earlier pages by their keys.
 *
 * Under the option key, a given answer may leave columns out, and takes them
 * from the query's row with that key.  If there are several, we want the one
 * that its page returned.  So we run the greedy loop on the rows with given
 * keys alone.  They include all the earlier picks, and each of those was the
 * best of all rows in its turn, so the loop picks just them again.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "select/greedy.h"
#include "select/paging.h"
#include "select/request/caps.h"
#include "select/source/scan.h"

typedef struct KeyFinder
{
	Given *given;
	const Request *request;
	Source *source;
	Arena *arena; /* for what is not part of the result */

	Row *found;			/* by given answer; one without values is not found */
	ScanSource *scan;	/* the rows with given keys, if the source shows them */
	bool has_repeats;	/* some key has several of them */
	Dictionary *values; /* while banning: the given ones of a column */
	int column;
} KeyFinder;

static bool
is_found(const KeyFinder *finder, uint32 number)
{
	return finder->found[number].values != NULL;
}

static void
note_row(void *arg, const Row *row)
{
	KeyFinder *finder = arg;
	Source *source = finder->source;
	uint32 number = given_find_key(finder->given, row);
	Row traced = *row;

	if (number == NO_ID)
		return;
	if (is_found(finder, number))
		finder->has_repeats = true;
	else
		finder->found[number] =
			row_copy(finder->given->columns, row, finder->arena);

	if (source->measure->binding->needs_provenance)
		source->ops->trace(source, &traced);
	scan_add(finder->scan, &traced);
}

/*
 * Pick among the rows with given keys, under these caps too, and note the picks
 * whose keys have no row yet.  Returns whether every key was picked.
 */
static bool
replay_under(KeyFinder *finder, Source *source, List *caps)
{
	Given *given = finder->given;
	Request request = {
		.k = (int) given->count,
		.caps = lcons(cap_spec_for_key(given->key, given->keys), caps)};
	const Selection *selection = greedy_select(source, &request, finder->arena);

	for (uint32 i = 0; i < selection->count; i++)
	{
		const Row *row = &selection->picks[i].row;
		uint32 number = given_find_key(given, row);

		if (!is_found(finder, number))
			finder->found[number] = *row;
	}
	measure_uncover_all(source->measure);
	source->ops->restart(source);
	return selection->count == given->count;
}

static void
ban_if_not_given(void *arg, Datum value, bool isnull)
{
	KeyFinder *finder = arg;

	if (!isnull && dictionary_find(finder->values, value) == NO_ID)
		finder->source->ops->ban(finder->source, finder->column, value);
}

/* Spare a source that can ban values from offering other keys one by one. */
static void
ban_other_keys(KeyFinder *finder, Source *source)
{
	const AnswerKey *key = finder->given->key;

	for (int i = 0; source->ops->ban != NULL && i < key->columns.count; i++)
	{
		finder->values = &finder->given->keys->dictionaries[i];
		finder->column = key->positions[i];
		source_visit_column(source, finder->column, ban_if_not_given, finder);
	}
}

/* A key that the caps shut out was not picked under them, but is given. */
static void
replay(KeyFinder *finder, Source *source)
{
	List *caps = NIL;
	ListCell *cell;

	foreach(cell, finder->request->caps)
	{
		CapSpec *cap = lfirst(cell);

		if (cap->kind == CAP_VALUE || cap->kind == CAP_MEMBER)
			caps = lappend(caps, cap);
	}

	memset(finder->found, 0, finder->given->count * sizeof(Row));
	ban_other_keys(finder, source);
	if (!replay_under(finder, source, caps) && caps != NIL)
	{
		ban_other_keys(finder, source);
		replay_under(finder, source, NIL);
	}
}

static void
find_rows(KeyFinder *finder)
{
	Source *source = finder->source;

	if (source->ops->visit_answers == NULL)
	{
		replay(finder, source);
		return;
	}
	finder->scan = scan_create(source->measure->binding, finder->arena);
	source->ops->visit_answers(source, note_row, finder);
	if (finder->has_repeats)
		replay(finder, &finder->scan->source);
	scan_close(finder->scan);
}

/* Provenance belongs to the query's row, so there nothing given can stand. */
static void
complete_row(const KeyFinder *finder, uint32 number, Arena *arena)
{
	const Given *given = finder->given;
	const bool *stated = given_stated(given, number);
	Row found = row_copy(given->columns, &finder->found[number], arena);
	Row *row = &given->rows[number];

	row->place = found.place;
	for (int i = 0; i < given->columns->count; i++)
	{
		if (stated[i] && !finder->source->measure->binding->needs_provenance)
			continue;
		row->values[i] = found.values[i];
		row->nulls[i] = found.nulls[i];
	}
}

static int
count_stated(const Given *given, uint32 number)
{
	const bool *stated = given_stated(given, number);
	int count = 0;

	for (int i = 0; i < given->columns->count; i++)
		count += stated[i];
	return count;
}

static bool
needs_rows(const Given *given, const Binding *binding)
{
	for (uint32 i = 0; i < given->count; i++)
	{
		if (binding->needs_places || binding->needs_provenance ||
			count_stated(given, i) < given->columns->count)
			return true;
	}
	return false;
}

/* Complete the given rows, and take out the mere keys that have no row. */
static void
complete_rows(const KeyFinder *finder, Arena *arena)
{
	Given *given = finder->given;
	uint32 kept = 0;

	for (uint32 i = 0; i < given->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (is_found(finder, i))
			complete_row(finder, i, arena);
		else
			given->nmissing++;
		if (is_found(finder, i) ||
			count_stated(given, i) > given->key->columns.count)
			given->rows[kept++] = given->rows[i];
	}
	given->ngone = given->count - kept;
	given->count = kept;
	given->was_looked_up = true;
}

/*
 * Read the argument "given" of a request.  Nothing may be covered in the
 * source's measure or dropped from it, and nothing is afterwards.
 */
Given *
paging_read_given(Jsonb *json, const Request *request, Source *source,
				  Arena *arena)
{
	const Binding *binding = source->measure->binding;
	KeyFinder finder = {.request = request, .source = source};
	MemoryContext caller;

	if (request->key == NULL)
		return given_read(json, "given", binding->columns, source, arena);
	finder.given = given_read_keyed(json, request->key, source, arena);
	if (!needs_rows(finder.given, binding))
		return finder.given;

	finder.arena = arena_create_child(arena);
	finder.found = arena_array0(finder.arena, Row, finder.given->count);
	caller = MemoryContextSwitchTo(finder.arena->context);
	find_rows(&finder);
	complete_rows(&finder, arena);
	MemoryContextSwitchTo(caller);
	arena_destroy(finder.arena);
	return finder.given;
}
