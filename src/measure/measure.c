/*
 * measure.c
 *		The volume of sets of rows under an assignment.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "measure/measure.h"

struct Survey
{
	const Binding *binding;
	Arena *arena;
	void *states[FLEXIBLE_ARRAY_MEMBER]; /* by term; NULL if it needs none */
};

bool
assignment_needs_provenance(const Assignment *assignment)
{
	ListCell *cell;

	foreach(cell, assignment->terms)
	{
		if (((TermSpec *) lfirst(cell))->kind->reads_origins)
			return true;
	}
	return false;
}

static void
describe_columns(Binding *binding, Arena *arena)
{
	const Columns *columns = binding->columns;

	binding->matters = arena_array(arena, bool, columns->count);
	binding->images = *columns;
	binding->images.types = arena_array(arena, ValueType, columns->count);
	for (int i = 0; i < columns->count; i++)
	{
		binding->matters[i] = binding->counts_answers || binding->needs_survey;
		value_type_init_image(&binding->images.types[i], columns->types[i].oid);
	}
	for (int t = 0; t < binding->nterms; t++)
	{
		for (int i = 0; i < binding->terms[t]->ncolumns; i++)
			binding->matters[binding->terms[t]->columns[i]] = true;
	}
}

/* The binding refers to the assignment and the columns, which must last. */
Binding *
binding_create(const Assignment *assignment, const Columns *columns,
			   List *tables, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Binding *binding = arena_new(arena, Binding);
	ListCell *cell;

	binding->columns = columns;
	binding->terms =
		arena_array(arena, BoundTerm *, list_length(assignment->terms));
	binding->needs_provenance = assignment_needs_provenance(assignment);
	foreach(cell, assignment->terms)
	{
		const TermSpec *spec = lfirst(cell);

		binding->terms[binding->nterms++] =
			spec->kind->bind(spec, columns, tables, arena);
		binding->needs_places |= spec->kind->reads_place;
		binding->counts_answers |= repeats_gain(spec);
		binding->needs_survey |= spec->kind->survey != NULL;
	}
	describe_columns(binding, arena);
	MemoryContextSwitchTo(caller);
	return binding;
}

/* Append a term for each group that the term has columns in. */
static List *
split_term(List *terms, const BoundTerm *term, const int *groups)
{
	List *seen = NIL;

	for (int first = 0; first < term->ncolumns; first++)
	{
		int group = groups[term->columns[first]];
		BoundTerm *part;

		if (list_member_int(seen, group))
			continue;
		seen = lappend_int(seen, group);
		part = term->spec->kind->copy_to_narrow(term);
		part->columns = palloc(term->ncolumns * sizeof(int));
		part->ncolumns = 0;
		for (int i = first; i < term->ncolumns; i++)
		{
			if (groups[term->columns[i]] == group)
				part->columns[part->ncolumns++] = term->columns[i];
		}
		terms = lappend(terms, part);
	}
	return terms;
}

/*
 * A binding for the same volume in which, as far as its kind allows, each term
 * reads the columns of only one group.  "groups" has a number for each column.
 */
const Binding *
binding_split(const Binding *binding, const int *groups)
{
	List *terms = NIL;
	Binding *split;

	for (int i = 0; i < binding->nterms; i++)
	{
		BoundTerm *term = binding->terms[i];

		terms = term->spec->kind->copy_to_narrow != NULL && term->ncolumns > 0
					? split_term(terms, term, groups)
					: lappend(terms, term);
	}
	if (list_length(terms) == binding->nterms || list_length(terms) > MAX_TERMS)
		return binding;

	split = palloc(sizeof(Binding));
	*split = *binding;
	split->nterms = list_length(terms);
	split->terms = palloc(split->nterms * sizeof(BoundTerm *));
	for (int i = 0; i < split->nterms; i++)
		split->terms[i] = list_nth(terms, i);
	return split;
}

static inline const SurveyOps *
survey_ops(const Binding *binding, int term)
{
	return binding->terms[term]->spec->kind->survey;
}

Survey *
survey_begin(const Binding *binding, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Survey *survey = arena_alloc0(arena, offsetof(Survey, states) +
											 binding->nterms * sizeof(void *));

	Assert(binding->needs_survey);
	survey->binding = binding;
	survey->arena = arena;
	for (int i = 0; i < binding->nterms; i++)
	{
		if (survey_ops(binding, i) != NULL)
			survey->states[i] =
				survey_ops(binding, i)->begin(binding->terms[i], arena);
	}
	MemoryContextSwitchTo(caller);
	return survey;
}

/* This may leak into the current memory context. */
void
survey_add(Survey *survey, const Row *row)
{
	for (int i = 0; i < survey->binding->nterms; i++)
	{
		if (survey->states[i] != NULL)
			survey_add_to_term(survey, i, row);
	}
}

/* For a row that has only the columns of this term, which must survey. */
void
survey_add_to_term(Survey *survey, int term, const Row *row)
{
	survey_ops(survey->binding, term)->add(survey->states[term], row);
}

/* The binding that measures against the rows seen; in the survey's arena. */
const Binding *
survey_finish(Survey *survey)
{
	const Binding *open = survey->binding;
	MemoryContext caller = MemoryContextSwitchTo(survey->arena->context);
	Binding *binding = arena_new(survey->arena, Binding);

	*binding = *open;
	binding->needs_survey = false;
	binding->terms = arena_array(survey->arena, BoundTerm *, open->nterms);
	for (int i = 0; i < open->nterms; i++)
		binding->terms[i] = survey->states[i] != NULL
								? survey_ops(open, i)->finish(survey->states[i])
								: open->terms[i];
	describe_columns(binding, survey->arena);
	MemoryContextSwitchTo(caller);
	return binding;
}

static void
skip_row(Term *term, const Row *row)
{
}

/* A term that awaits its survey only holds a place. */
static Term *
create_term(const Binding *binding, int number, Arena *arena)
{
	static const TermOps waiting = {.add = skip_row};
	const BoundTerm *bound = binding->terms[number];
	Term *term;

	if (binding->needs_survey && survey_ops(binding, number) != NULL)
	{
		term = arena_new(arena, Term);
		term->ops = &waiting;
	}
	else
		term = bound->spec->kind->create(bound, arena);
	term->bound = bound;
	term->factor = bound->spec->factor;
	term->arena = arena;
	return term;
}

Measure *
measure_create(const Binding *binding, Arena *arena)
{
	Measure *measure = arena_new(arena, Measure);

	measure->binding = binding;
	measure->arena = arena;
	measure->nterms = binding->nterms;
	measure->terms = arena_array(arena, Term *, binding->nterms);
	for (int i = 0; i < binding->nterms; i++)
		measure->terms[i] = create_term(binding, i, arena);
	if (binding->needs_survey)
		measure->survey = survey_begin(binding, arena);
	return measure;
}

/*
 * Declare that the rows added so far are all the answers.  The terms that have
 * waited for this go over them again to make their balls, and the measure gets
 * a binding that needs no survey.  Otherwise nothing happens.
 */
void
measure_settle(Measure *measure, RowFetcher fetch, void *arg)
{
	Term *late[MAX_TERMS];
	int nlate = 0;
	MemoryContext scratch;
	MemoryContext caller;

	if (measure->survey == NULL)
		return;
	measure->binding = survey_finish(measure->survey);
	measure->survey = NULL;

	scratch = scratch_context_create(measure->arena->context);
	caller = MemoryContextSwitchTo(measure->arena->context);
	for (int i = 0; i < measure->nterms; i++)
	{
		if (survey_ops(measure->binding, i) != NULL)
			late[nlate++] = measure->terms[i] =
				create_term(measure->binding, i, measure->arena);
	}

	MemoryContextSwitchTo(scratch);
	for (BallId ball = 0; ball < measure->nballs; ball++)
	{
		const Row *row = fetch(arg, ball);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < nlate; i++)
			late[i]->ops->add(late[i], row);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

BallId
measure_add(Measure *measure, const Row *row)
{
	if (unlikely(measure->survey != NULL))
		survey_add(measure->survey, row);
	for (int i = 0; i < measure->nterms; i++)
		measure->terms[i]->ops->add(measure->terms[i], row);
	return measure->nballs++;
}

void
measure_truncate(Measure *measure, BallId count)
{
	Assert(count <= measure->nballs);
	for (int i = 0; i < measure->nterms; i++)
		measure->terms[i]->ops->truncate(measure->terms[i], count);
	measure->nballs = count;
}

void
measure_cover(Measure *measure, BallId ball)
{
	for (int i = 0; i < measure->nterms; i++)
		measure->terms[i]->ops->cover(measure->terms[i], ball);
	measure->version++;
}

void
measure_uncover(Measure *measure, BallId ball)
{
	for (int i = 0; i < measure->nterms; i++)
		measure->terms[i]->ops->uncover(measure->terms[i], ball);
	measure->version++;
}

void
measure_uncover_all(Measure *measure)
{
	for (int i = 0; i < measure->nterms; i++)
		measure->terms[i]->ops->uncover_all(measure->terms[i]);
	measure->version++;
}

double
measure_volume(Measure *measure)
{
	double volume = 0;

	for (int i = 0; i < measure->nterms; i++)
		volume += measure->terms[i]->factor *
				  measure->terms[i]->ops->volume(measure->terms[i]);
	return checked_volume(volume);
}

/* As TermOps.total.  The result may be infinite or NaN. */
double
measure_total(Measure *measure, BallId nballs, const double *uses)
{
	Arena *workspace = arena_create_child(measure->arena);
	double total = 0;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (term->factor > 0)
			total +=
				term->factor * term->ops->total(term, nballs, uses, workspace);
	}
	arena_destroy(workspace);
	return total;
}

bool
measure_has_form(const Measure *measure, Form form)
{
	for (int i = 0; i < measure->nterms; i++)
	{
		if (kind_of(measure->terms[i])->form == form)
			return true;
	}
	return false;
}

uint32
measure_hash(Measure *measure, BallId ball)
{
	uint32 hash = 0;

	for (int i = 0; i < measure->nterms; i++)
		hash = hash_combine(
			hash, measure->terms[i]->ops->hash(measure->terms[i], ball));
	return hash;
}

bool
measure_are_twins(Measure *measure, BallId a, BallId b)
{
	for (int i = 0; i < measure->nterms; i++)
	{
		if (!measure->terms[i]->ops->are_twins(measure->terms[i], a, b))
			return false;
	}
	return true;
}

void
report_volume_overflow(void)
{
	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("volume is out of range for type double precision"),
			errhint("Use smaller weights, scores or factors."));
}
