/*
 * measure.c
 *		The volume of sets of rows under an assignment.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "measure/measure.h"

/*
 * Resolve the term's column names.  If it has none, take the columns whose
 * type passes "by_default", or all of them if that is NULL.
 */
void
bind_columns(BoundTerm *bound, const TermSpec *spec, const Columns *columns,
			 bool (*by_default)(const ValueType *type))
{
	bool *named = palloc0(columns->count * sizeof(bool));
	ListCell *cell;

	bound->spec = spec;
	bound->ncolumns = 0;
	bound->columns = palloc(columns->count * sizeof(int));

	foreach(cell, spec->columns)
	{
		int column = columns_find(columns, lfirst(cell));

		if (named[column])
			ereport(
				ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
				errmsg("column \"%s\" is named twice in a %s assignment",
					   column_name(columns, column), spec->kind->name),
				errhint(
					"Name it once; a weight or a factor makes it count more."));
		named[column] = true;
		bound->columns[bound->ncolumns++] = column;
	}

	for (int column = 0; spec->columns == NIL && column < columns->count;
		 column++)
	{
		if (by_default == NULL || by_default(&columns->types[column]))
			bound->columns[bound->ncolumns++] = column;
	}
}

bool
assignment_needs_provenance(const Assignment *assignment)
{
	ListCell *cell;

	foreach(cell, assignment->terms)
	{
		if (((TermSpec *) lfirst(cell))->kind == &provenance_kind)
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
		binding->matters[i] = binding->counts_answers;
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
		binding->counts_answers |= spec->decay > 0 || spec->kind == &score_kind;
	}
	describe_columns(binding, arena);
	MemoryContextSwitchTo(caller);
	return binding;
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
	{
		const BoundTerm *bound = binding->terms[i];
		Term *term = bound->spec->kind->create(bound, arena);

		term->bound = bound;
		term->factor = bound->spec->factor;
		term->arena = arena;
		measure->terms[i] = term;
	}
	return measure;
}

BallId
measure_add(Measure *measure, const Row *row)
{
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
