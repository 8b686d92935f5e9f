/*
 * outlook.c
 *		The most that a row of a query can gain without having been kept.
 *
 * Each kind knows its own ceiling, given some facts about the rows to come.
 * This file gets those facts from the query, each when it is first asked for.
 */
#include "postgres.h"

#include <math.h>

#include "measure/term/number.h"
#include "measure/term/unread.h"
#include "query/facts/descent.h"
#include "query/facts/outline.h"
#include "query/facts/possible.h"
#include "select/reading/outlook.h"

typedef struct ColumnOutlook
{
	Descent *descent; /* for a number that a modular term reads, else NULL */
	double greatest;

	bool has_sought_values;
	PossibleValues *possible;
	bool has_sought_members;
	double most_members;
} ColumnOutlook;

struct Outlook
{
	Unread unread;
	Arena *arena;
	Outline *outline; /* NULL if it is blind */
	const Columns *columns;
	bool is_bounded;
	bool falls;
	ColumnOutlook *by_column;
};

bool
outlook_suits(const Binding *binding)
{
	for (int t = 0; t < binding->nterms; t++)
	{
		if (binding->terms[t]->spec->kind->unread_gain == NULL)
			return false;
	}
	return true;
}

static double
greatest(Unread *unread, int column)
{
	const ColumnOutlook *known = &((Outlook *) unread)->by_column[column];

	return known->descent != NULL ? Max(known->greatest, 0) : INFINITY;
}

static double
most_members(Unread *unread, int column)
{
	Outlook *outlook = (Outlook *) unread;
	ColumnOutlook *known = &outlook->by_column[column];

	if (outlook->outline == NULL)
		return INFINITY;
	if (!known->has_sought_members)
	{
		MemoryContext caller = MemoryContextSwitchTo(outlook->arena->context);

		known->most_members = possible_members(outlook->outline, column);
		known->has_sought_members = true;
		MemoryContextSwitchTo(caller);
	}
	return known->most_members;
}

static int
list_values(Unread *unread, int column, const Datum **values)
{
	Outlook *outlook = (Outlook *) unread;
	ColumnOutlook *known = &outlook->by_column[column];

	if (outlook->outline != NULL && !known->has_sought_values)
	{
		MemoryContext caller = MemoryContextSwitchTo(outlook->arena->context);

		known->possible =
			possible_values(outlook->outline, column, unread->max_values);
		known->has_sought_values = true;
		MemoryContextSwitchTo(caller);
	}
	*values = known->possible != NULL ? known->possible->values : NULL;
	return known->possible != NULL ? known->possible->count : -1;
}

static void
find_descent(Outlook *outlook, int column)
{
	ColumnOutlook *known = &outlook->by_column[column];

	if (!sorts_as_double(outlook->columns->types[column].oid))
	{
		outlook->is_bounded = false;
		return;
	}
	known->descent = descent_find(outlook->outline, column);
	known->greatest = descent_ceiling(known->descent);
	if (descent_falls(known->descent))
		outlook->falls = true;
	else if (known->greatest == INFINITY)
		outlook->is_bounded = false;
}

/* For rows that come from no query of ours: only their places are known. */
Outlook *
outlook_create_blind(const Binding *binding, Arena *arena)
{
	Outlook *outlook = arena_new(arena, Outlook);

	outlook->unread = (Unread){.greatest = greatest,
							   .most_members = most_members,
							   .list_values = list_values};
	outlook->arena = arena;
	outlook->columns = binding->columns;
	outlook->falls = binding->needs_places;
	outlook->by_column =
		arena_array0(arena, ColumnOutlook, binding->columns->count);
	return outlook;
}

/* A column with more than "max_values" values is taken never to be used up. */
Outlook *
outlook_create(const UserQuery *query, const PlannedStmt *plan,
			   const Binding *binding, int max_values, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Outlook *outlook = outlook_create_blind(binding, arena);

	outlook->unread.max_values = max_values;
	outlook->outline = outline_create(query, plan);
	outlook->is_bounded = true;

	for (int t = 0; t < binding->nterms; t++)
	{
		const BoundTerm *term = binding->terms[t];

		if (term->spec->kind->form != FORM_MODULAR)
			continue;
		for (int i = 0; i < term->ncolumns; i++)
			find_descent(outlook, term->columns[i]);
	}
	MemoryContextSwitchTo(caller);
	return outlook;
}

/* Has every score a ceiling, at the latest once some rows have come? */
bool
outlook_is_bounded(const Outlook *outlook)
{
	return outlook->is_bounded;
}

/* Does some score fall as the rows come? */
bool
outlook_falls(const Outlook *outlook)
{
	return outlook->falls;
}

/* From now on, speak of the rows after "last", which is row number "nread". */
void
outlook_advance(Outlook *outlook, const Row *last, uint64 nread)
{
	outlook->unread.nread = nread;
	for (int i = 0; i < outlook->columns->count; i++)
	{
		ColumnOutlook *known = &outlook->by_column[i];
		bool isnull = last->nulls[i];

		if (known->descent != NULL)
			known->greatest = descent_after(
				known->descent,
				isnull ? 0
					   : number_to_double(outlook->columns->types[i].oid,
										  last->values[i]),
				isnull);
	}
}

/*
 * The most that an unread row can gain, as the measure is covered now; or, with
 * the floors of a course, any row that was no near miss under them.
 */
double
outlook_ceiling(Outlook *outlook, Measure *measure, const double *floors)
{
	double ceiling = 0;

	/* In the order of measure_gain(), so that rounding keeps it a bound. */
	for (int t = 0; t < measure->nterms; t++)
	{
		Term *term = measure->terms[t];
		const Kind *kind = kind_of(term);

		if (term->factor == 0)
			continue;
		ceiling +=
			term->factor * (floors != NULL && kind->form == FORM_MODULAR
								? floors[t]
								: kind->unread_gain(term, &outlook->unread));
	}
	return isnan(ceiling) ? INFINITY : ceiling;
}
