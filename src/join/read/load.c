/*
 * load.c
 *		Reading each atom once, into a table of ids.
 *
 * Atoms that look small are read first.  A key that an earlier atom does not
 * have joins nothing, so such a row is dropped before it takes any memory,
 * unless the earlier atom is nullable.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "nodes/nodeFuncs.h"

#include "join/read/relations.h"
#include "join/read/self_joins.h"
#include "query/execute.h"

/* A table starts at its estimated size, so far as a wrong one does no harm. */
#define MAX_RESERVED_ROWS ((Size) 512 * 1024)
#define ROOM_PER_RESERVED_ID 1024 /* in bytes */

/* What must be free for each row of each atom, if atoms are to share a scan. */
#define ROOM_PER_SHARED_ROW 256

typedef struct FieldReader
{
	int position; /* in the rows of the scan */
	int variable;
	Dictionary *dictionary;
	bool rejects_null;
	bool must_be_known; /* an earlier atom has this key */
	bool must_agree;	/* an earlier field of this atom has the variable */
	bool is_as_stored;
	bool is_widened;
	ValueType type; /* if so, the field's own */
} FieldReader;

typedef struct Loader
{
	Relations *relations;
	Table *table;
	const Witness *witness; /* or NULL */
	int nfields;
	FieldReader *fields;
	uint32 *current; /* by variable */
	uint32 capacity;
	uint32 starts_capacity;
	struct Loader *next; /* of another atom that takes the same rows */
} Loader;

typedef struct NegatedLoader
{
	Loader base;
	const Bitmapset *variables;
	KeyTable *rows;
	uint32 *key; /* workspace */
} NegatedLoader;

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
relations_find_value(const Relations *relations, int column, Datum value)
{
	const ConjunctiveQuery *cq = relations->plan->cq;
	int variable = cq->outputs[column].variable;

	if (cq_variable(cq, variable)->is_widened)
		value = widen(&cq->query->columns->types[column], value);
	return dictionary_find(&relations->dictionaries[variable], value);
}

static bool
read_fields(Loader *loader, const Row *row)
{
	for (int i = 0; i < loader->nfields; i++)
	{
		const FieldReader *field = &loader->fields[i];
		Datum value = row->values[field->position];
		bool isnull = row->nulls[field->position];
		uint32 id = NO_ID;

		if (unlikely(field->is_as_stored) && !isnull)
			value = wrap_as_stored(value);
		if (!isnull)
			id = dictionary_enter(
				field->dictionary,
				field->is_widened ? widen(&field->type, value) : value,
				field->must_be_known ? NO_ID : field->dictionary->count);
		if (field->rejects_null &&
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
		arena_reserve(loader->relations->arena, *ids, capacity, nrows);
	}
	loader->capacity = loader->nfields > 0 ? capacity : NO_ID - 1;
}

static void
mark_origins(Loader *loader)
{
	Table *table = loader->table;

	arena_reserve(loader->relations->arena, table->origin_starts,
				  loader->starts_capacity, (uint64) table->relation.count + 1);
	table->origin_starts[table->relation.count] =
		loader->relations->origins.count;
}

static void
add_row(Loader *loader, const Row *row)
{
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
		witness_read(loader->witness, row, &loader->relations->origins,
					 loader->relations->arena);
		mark_origins(loader);
	}
}

static void
add_row_to_all(void *first, const Row *row)
{
	for (Loader *loader = first; loader != NULL; loader = loader->next)
		add_row(loader, row);
}

/* "known" are the variables that have all the values that can join. */
static Loader
begin_loading(Relations *relations, int atom, const Bitmapset *known)
{
	const ConjunctiveQuery *cq = relations->plan->cq;
	List *fields = cq->atoms[atom].fields;
	Loader loader = {
		.relations = relations,
		.fields = palloc(list_length(fields) * sizeof(FieldReader)),
		.current = palloc(list_length(cq->variables) * sizeof(uint32))};
	Bitmapset *read = NULL;
	ListCell *cell;

	foreach(cell, fields)
	{
		const Field *field = lfirst(cell);
		const Variable *variable = cq_variable(cq, field->variable);
		FieldReader *reader = &loader.fields[loader.nfields++];

		*reader = (FieldReader){
			.position = foreach_current_index(cell),
			.variable = field->variable,
			.dictionary = &relations->dictionaries[field->variable],
			.rejects_null = field_rejects_null(field),
			.must_be_known = field_rejects_null(field) &&
							 bms_is_member(field->variable, known),
			.must_agree = bms_is_member(field->variable, read),
			.is_as_stored = variable->is_as_stored,
			.is_widened = variable->is_widened};
		value_type_init_image(&reader->type, exprType((Node *) field->expr));
		read = bms_add_member(read, field->variable);
	}
	return loader;
}

static Loader *
begin_table(Relations *relations, const AtomScans *scans, int node,
			const Bitmapset *known)
{
	const JoinPlan *plan = relations->plan;
	int atom = plan->nodes[node].atom;
	Loader *loader = palloc(sizeof(Loader));
	Size trusted = Min(MAX_RESERVED_ROWS,
					   arena_room(relations->arena) / ROOM_PER_RESERVED_ID /
						   (list_length(plan->cq->atoms[atom].fields) + 1));

	*loader = begin_loading(relations, atom, known);
	loader->table = &relations->tables[node];
	grow_table(loader,
			   (uint64) Min(atom_expected_rows(scans, atom), trusted) + 1);
	if (scans->witnesses[atom].types != NIL)
	{
		loader->witness = &scans->witnesses[atom];
		mark_origins(loader);
	}
	return loader;
}

/*
 * Should atoms with the rows of this one be filled from its scan?  They cannot
 * then drop rows by each other's keys.  That matters if those are narrowed down
 * by earlier atoms, or if memory is short.  Origins are kept table by table.
 */
static bool
may_share_scan(const Relations *relations, const AtomScans *scans, int atom,
			   const Bitmapset *known)
{
	const ConjunctiveQuery *cq = relations->plan->cq;

	return bms_is_empty(known) && !relations->plan->binding->needs_provenance &&
		   atom_expected_rows(scans, atom) * cq->natoms * ROOM_PER_SHARED_ROW <
			   (double) arena_room(relations->arena);
}

/* Returns the nodes that it has read: this one, and perhaps others. */
static Bitmapset *
load_atom(Relations *relations, const AtomScans *scans, int node,
		  const Bitmapset *loaded, const Bitmapset *known)
{
	const JoinPlan *plan = relations->plan;
	int atom = plan->nodes[node].atom;
	bool shares = may_share_scan(relations, scans, atom, known);
	Loader *first = begin_table(relations, scans, node, known);
	Loader *last = first;
	Bitmapset *read = bms_make_singleton(node);

	for (int i = 0; shares && i < plan->nnodes; i++)
	{
		List *positions;

		if (plan->nodes[i].atom == NONE || i == node ||
			bms_is_member(i, loaded))
			continue;
		positions = fields_in_scan_of(plan->cq, plan->nodes[i].atom, atom);
		if (positions == NIL)
			continue;
		last = last->next = begin_table(relations, scans, i, known);
		for (int field = 0; field < last->nfields; field++)
			last->fields[field].position = list_nth_int(positions, field);
		read = bms_add_member(read, i);
	}
	execute_plan(relations->query, scans->statements[atom],
				 (RowSink){add_row_to_all, first},
				 &relations->arena->root->is_overdrawn);
	return read;
}

static void
add_negated_row(void *arg, const Row *row)
{
	NegatedLoader *loader = arg;
	uint32 *id = loader->key;

	if (!read_fields(&loader->base, row))
		return;
	foreach_member(variable, loader->variables)
		*id++ = loader->base.current[variable];
	key_table_intern(loader->rows, loader->key);
}

/* After the other atoms, as only their values are ever looked up. */
static void
load_negated_atom(Relations *relations, const AtomScans *scans, int atom)
{
	const ConjunctiveQuery *cq = relations->plan->cq;
	const Bitmapset *variables = cq->atoms[atom].keys;
	NegatedLoader loader = {
		begin_loading(relations, atom, variables), variables,
		&relations->negated[atom - cq->natoms],
		palloc(bms_num_members(variables) * sizeof(uint32))};

	key_table_init(loader.rows, bms_num_members(variables), relations->arena);
	execute_plan(relations->query, scans->statements[atom],
				 (RowSink){add_negated_row, &loader},
				 &relations->arena->root->is_overdrawn);
}

static void
note_unmatched_row(void *loader, const Row *row)
{
	read_fields(loader, row);
}

/* By variable, the ids of a nullable atom's fields if its columns are NULL. */
uint32 *
load_unmatched_row(Relations *relations, int atom)
{
	const ConjunctiveQuery *cq = relations->plan->cq;
	Loader loader = begin_loading(relations, atom, NULL);
	bool is_all_null = true;
	Query *query;

	for (int i = 0; i < loader.nfields; i++)
	{
		loader.fields[i].rejects_null = false;
		loader.current[loader.fields[i].variable] = NO_ID;
		is_all_null &=
			!field_outlives_nulls(list_nth(cq->atoms[atom].fields, i));
	}
	if (is_all_null)
		return loader.current;

	/* Planning folds constants, and so can fail as running can. */
	query = cq_unmatched_query(cq, atom);
	query->queryId = 0;
	shared_results_substitute(relations->shared, query);
	execute_plan(relations->query, plan_tree(cq->query, query, false),
				 (RowSink){note_unmatched_row, &loader}, NULL);
	return loader.current;
}

/* After padding, which can bring new values. */
void
load_negated_atoms(Relations *relations, const AtomScans *scans)
{
	const ConjunctiveQuery *cq = relations->plan->cq;

	relations->negated = arena_array(relations->arena, KeyTable, cq->nnegated);
	for (int i = cq->natoms;
		 i < scans->count && !relations->arena->root->is_overdrawn; i++)
		load_negated_atom(relations, scans, i);
}

static Relations *
empty_relations(const JoinPlan *plan, Arena *arena)
{
	int nvariables = list_length(plan->cq->variables);
	Relations *relations = arena_new(arena, Relations);

	relations->plan = plan;
	relations->arena = arena;
	relations->dictionaries = arena_array(arena, Dictionary, nvariables);
	for (int i = 0; i < nvariables; i++)
		dictionary_init(&relations->dictionaries[i],
						&cq_variable(plan->cq, i)->type, arena);
	relations->hashes = arena_array0(arena, uint32 *, nvariables);
	relations->tables = arena_array0(arena, Table, plan->nnodes);
	for (int i = 0; i < plan->nnodes; i++)
		relations->tables[i].ids = arena_array0(arena, uint32 *, nvariables);
	return relations;
}

/*
 * Afterwards each atom's table has its rows; bags are empty, and none is
 * linked.
 */
Relations *
load_atoms(const AtomScans *scans, Arena *arena)
{
	const JoinPlan *plan = scans->plan;
	Relations *relations = empty_relations(plan, arena);
	Bitmapset *known = NULL;

	relations->shared = scans->shared;
	relations->query = shared_results_fill(scans->shared, plan->cq->query);
	for (Bitmapset *loaded = NULL; bms_num_members(loaded) < plan->cq->natoms &&
								   !relations->arena->root->is_overdrawn;)
	{
		int next = NONE;
		Bitmapset *read;

		for (int i = 0; i < plan->nnodes; i++)
		{
			if (plan->nodes[i].atom != NONE && !bms_is_member(i, loaded) &&
				(next == NONE ||
				 atom_expected_rows(scans, plan->nodes[i].atom) <
					 atom_expected_rows(scans, plan->nodes[next].atom)))
				next = i;
		}
		read = load_atom(relations, scans, next, loaded, known);
		loaded = bms_add_members(loaded, read);
		foreach_member(node, read)
		{
			if (plan->cq->atoms[plan->nodes[node].atom].side == 0)
				known = bms_add_members(known, plan->nodes[node].keys);
		}
	}
	return relations;
}
