/*
 * load.c
 *		Reading each atom once, into a table of ids.
 *
 * Atoms that look small are read first.  A key that an earlier atom does not
 * have joins nothing, so such a row is dropped before it takes any memory.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"

#include "join/join.h"
#include "query/execute.h"
#include "query/fallible.h"

/* A table starts at its estimated size, so far as a wrong one does no harm. */
#define MAX_RESERVED_ROWS ((Size) 512 * 1024)
#define ROOM_PER_RESERVED_ID 1024 /* in bytes */

typedef struct FieldReader
{
	int variable;
	Dictionary *dictionary;
	bool is_key;
	bool must_be_known; /* an earlier atom has this key */
	bool must_agree;	/* an earlier field of this atom has the variable */
	bool is_as_stored;
	bool is_widened;
	ValueType type; /* if so, the field's own */
} FieldReader;

typedef struct Loader
{
	JoinTree *join;
	Table *table;
	const Witness *witness; /* or NULL */
	int nfields;
	FieldReader *fields;
	uint32 *current; /* by variable */
	uint32 capacity;
	uint32 starts_capacity;
} Loader;

/* Have the server plan how to read each atom, unless that has been done. */
void
join_plan_scans(JoinPlan *plan)
{
	const Shape *shape = plan->shape;
	MemoryContext caller;
	PlannedStmt **scans;

	if (plan->scans != NULL)
		return;
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(plan));
	scans = palloc(shape->natoms * sizeof(PlannedStmt *));
	for (int i = 0; i < shape->natoms; i++)
	{
		Query *query = shape_atom_query(shape, i);

		/* Reading a table is not a run of the query: see execute.c. */
		query->queryId = 0;
		if (plan->binding->needs_provenance && !shape->atoms[i].is_silent)
			plan->witnesses[i] = witness_add(query);
		scans[i] = plan_tree(shape->query, query, true);
	}
	plan->scans = scans;
	MemoryContextSwitchTo(caller);
}

/* A score can be negative, say, or a coordinate infinite. */
static bool
binding_can_reject_values(const Binding *binding)
{
	for (int i = 0; i < binding->nterms; i++)
	{
		const Kind *kind = binding->terms[i]->spec->kind;

		if (kind != &pos_kind && kind != &hierarchy_kind &&
			kind != &provenance_kind)
			return true;
	}
	return false;
}

/* Comparing two arrays or rows can find that their elements have no equality.
 */
static bool
key_can_fail(const Field *field)
{
	Oid type = getBaseType(exprType((Node *) field->expr));

	return field->is_key && (type_is_array(type) || type_is_rowtype(type));
}

/*
 * Might the set-up fail on a row that the plain query never reaches?  Filters
 * and keys are evaluated on rows that join nothing, and the select list on rows
 * that a condition excludes.
 */
bool
join_can_fail_needlessly(JoinPlan *plan)
{
	const Shape *shape = plan->shape;
	ListCell *cell;

	join_plan_scans(plan);
	for (int i = 0; i < shape->natoms; i++)
	{
		if (plan_can_fail(plan->scans[i]->planTree))
			return true;
		foreach(cell, shape->atoms[i].fields)
		{
			if (key_can_fail(lfirst(cell)))
				return true;
		}
	}
	if (shape->conditions == NIL)
		return false;

	for (int i = 0; i < shape->query->columns->count; i++)
	{
		const Formula *formula = shape->outputs[i].formula;

		if (formula != NULL && expression_can_fail((Node *) formula->expr))
			return true;
	}
	return binding_can_reject_values(plan->binding);
}

static inline Datum
widen(const ValueType *type, Datum value)
{
	return Int64GetDatum(value_type_word(type, value));
}

/* A bytea whose content is the datum itself, which formula.c takes out. */
static Datum
wrap_as_stored(Datum value)
{
	struct varlena *stored = (struct varlena *) DatumGetPointer(value);
	bytea *wrapper;

	/* A pointer into memory does not outlast its row. */
	if (VARATT_IS_EXTERNAL(stored) && !VARATT_IS_EXTERNAL_ONDISK(stored))
		stored = detoast_external_attr(stored);
	wrapper = palloc(VARHDRSZ + VARSIZE_ANY(stored));
	SET_VARSIZE(wrapper, VARHDRSZ + VARSIZE_ANY(stored));
	memcpy(VARDATA(wrapper), stored, VARSIZE_ANY(stored));
	return PointerGetDatum(wrapper);
}

/* The id of a value of one of the answer's columns, or NO_ID. */
uint32
join_find_value(JoinTree *join, int column, Datum value)
{
	const Shape *shape = join->plan->shape;
	int variable = shape->outputs[column].variable;

	if (shape_variable(shape, variable)->is_widened)
		value = widen(&shape->query->columns->types[column], value);
	return dictionary_find(&join->dictionaries[variable], value);
}

static bool
read_fields(Loader *loader, const Row *row)
{
	for (int i = 0; i < loader->nfields; i++)
	{
		const FieldReader *field = &loader->fields[i];
		Datum value = row->values[i];
		uint32 id = NO_ID;

		if (unlikely(field->is_as_stored) && !row->nulls[i])
			value = wrap_as_stored(value);
		if (!row->nulls[i])
			id = dictionary_enter(
				field->dictionary,
				field->is_widened ? widen(&field->type, value) : value,
				field->must_be_known ? NO_ID : field->dictionary->count);
		if (field->is_key &&
			(id == NO_ID ||
			 (field->must_agree && id != loader->current[field->variable])))
			return false;
		loader->current[field->variable] = id;
	}
	return true;
}

static void
grow_table(Loader *loader, uint64 nrows)
{
	uint32 capacity = loader->capacity;

	for (int i = 0; i < loader->nfields; i++)
	{
		uint32 **ids = &loader->table->ids[loader->fields[i].variable];

		if (loader->fields[i].must_agree)
			continue;
		capacity = loader->capacity;
		arena_reserve(loader->join->arena, *ids, capacity, nrows);
	}
	loader->capacity = loader->nfields > 0 ? capacity : NO_ID - 1;
}

static void
mark_origins(Loader *loader)
{
	Table *table = loader->table;

	arena_reserve(loader->join->arena, table->origin_starts,
				  loader->starts_capacity, (uint64) table->relation.count + 1);
	table->origin_starts[table->relation.count] = loader->join->origins.count;
}

static void
add_row(void *arg, const Row *row)
{
	Loader *loader = arg;
	Table *table = loader->table;
	uint32 number = table->relation.count;

	/* Rows of no fields are all alike, but for their origins. */
	if (loader->nfields == 0 && loader->witness == NULL && number > 0)
		return;
	if (!read_fields(loader, row))
		return;

	if (number == loader->capacity)
		grow_table(loader, (uint64) number + 1);
	for (int i = 0; i < loader->nfields; i++)
	{
		int variable = loader->fields[i].variable;

		table->ids[variable][number] = loader->current[variable];
	}
	table->relation.count++;

	if (loader->witness != NULL)
	{
		witness_read(loader->witness, row, &loader->join->origins,
					 loader->join->arena);
		mark_origins(loader);
	}
}

static double
expected_rows(const JoinPlan *plan, int node)
{
	return plan->scans[plan->nodes[node].atom]->planTree->plan_rows;
}

static void
load_atom(JoinTree *join, int node, const Bitmapset *known)
{
	const JoinPlan *plan = join->plan;
	int atom = plan->nodes[node].atom;
	List *fields = plan->shape->atoms[atom].fields;
	Loader loader = {
		.join = join,
		.table = &join->tables[node],
		.fields = palloc(list_length(fields) * sizeof(FieldReader)),
		.current =
			palloc(list_length(plan->shape->variables) * sizeof(uint32))};
	Size trusted =
		Min(MAX_RESERVED_ROWS, arena_room(join->arena) / ROOM_PER_RESERVED_ID /
								   (list_length(fields) + 1));
	Bitmapset *read = NULL;
	ListCell *cell;

	foreach(cell, fields)
	{
		const Field *field = lfirst(cell);
		const Variable *variable = shape_variable(plan->shape, field->variable);
		FieldReader *reader = &loader.fields[loader.nfields++];

		*reader = (FieldReader){
			.variable = field->variable,
			.dictionary = &join->dictionaries[field->variable],
			.is_key = field->is_key,
			.must_be_known = bms_is_member(field->variable, known),
			.must_agree = bms_is_member(field->variable, read),
			.is_as_stored = variable->is_as_stored,
			.is_widened = variable->is_widened};
		value_type_init_image(&reader->type, exprType((Node *) field->expr));
		read = bms_add_member(read, field->variable);
	}

	grow_table(&loader, (uint64) Min(expected_rows(plan, node), trusted) + 1);
	if (plan->witnesses[atom].types != NIL)
	{
		loader.witness = &plan->witnesses[atom];
		mark_origins(&loader);
	}
	execute_plan(plan->shape->query, plan->scans[atom],
				 (RowSink){add_row, &loader}, &join->arena->root->is_overdrawn);
}

void
load_atoms(JoinTree *join)
{
	const JoinPlan *plan = join->plan;
	Bitmapset *known = NULL;

	for (Bitmapset *loaded = NULL;
		 bms_num_members(loaded) < plan->shape->natoms &&
		 !join->arena->root->is_overdrawn;)
	{
		int next = NONE;

		for (int i = 0; i < plan->nnodes; i++)
		{
			if (plan->nodes[i].atom != NONE && !bms_is_member(i, loaded) &&
				(next == NONE ||
				 expected_rows(plan, i) < expected_rows(plan, next)))
				next = i;
		}
		load_atom(join, next, known);
		loaded = bms_add_member(loaded, next);
		known = bms_add_members(known, plan->nodes[next].keys);
	}
}
