/*
 * provenance.c
 *		The paper's V_Q,D: an answer covers the table rows that derive it.
 *
 * Whoever supplies the answer works those rows out, as its "origins".
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "core/lookup/key_table.h"
#include "measure/kinds/kinds.h"
#include "measure/term/coverage.h"

typedef struct TableWeight
{
	double weight;
	int family_size; /* of the weighted table, counting its partitions */
} TableWeight;

typedef struct BoundProvenance
{
	BoundTerm term;
	KeyTable weighted; /* OIDs of tables, and of each of their partitions */
	TableWeight *weights;
	uint32 weights_capacity;
} BoundProvenance;

/* Neighboring rows share an entry, which keeps the hash table in the cache. */
#define RUN_LENGTH 16

typedef struct TidRun
{
	ThingId things[RUN_LENGTH]; /* NO_ID for a row not yet met */
} TidRun;

typedef struct Provenance
{
	Coverage coverage;
	KeyTable run_numbers; /* of (table, block, offset / RUN_LENGTH) */
	TidRun *runs;
	uint32 runs_capacity;
} Provenance;

static char *
table_name(Oid table)
{
	return DatumGetCString(
		DirectFunctionCall1(regclassout, ObjectIdGetDatum(table)));
}

pg_noreturn static void
reject_table(const char *name, List *tables, int sqlstate, const char *problem)
{
	StringInfoData names;
	ListCell *cell;

	initStringInfo(&names);
	foreach(cell, tables)
		appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "",
						 table_name(lfirst_oid(cell)));
	ereport(ERROR, errcode(sqlstate),
			errmsg("table \"%s\" in the weights %s", name, problem),
			errhint("The query's tables are: %s.", names.data));
}

/* The bare name of one of the query's tables, or else a name as in SQL. */
static Oid
find_table(const char *name, List *tables)
{
	Oid found = InvalidOid;
	ListCell *cell;

	foreach(cell, tables)
	{
		if (strcmp(get_rel_name(lfirst_oid(cell)), name) != 0)
			continue;
		if (OidIsValid(found))
			reject_table(name, tables, ERRCODE_AMBIGUOUS_ALIAS,
						 "needs its schema");
		found = lfirst_oid(cell);
	}
	if (OidIsValid(found))
		return found;

	found = RangeVarGetRelid(
		makeRangeVarFromNameList(compat_parse_qualified_name(name)), NoLock,
		true);
	foreach(cell, tables)
	{
		if (list_member_oid(find_all_inheritors(lfirst_oid(cell), NoLock, NULL),
							found))
			return found;
	}
	reject_table(name, tables, ERRCODE_UNDEFINED_TABLE,
				 "is not read by the query");
}

/* A partition's own weight beats the one that it inherits. */
static void
weigh_table(BoundProvenance *bound, Oid table, double weight)
{
	List *family = find_all_inheritors(table, NoLock, NULL);
	ListCell *cell;

	foreach(cell, family)
	{
		uint32 count = bound->weighted.count;
		uint32 entry = key_table_intern(&bound->weighted, &lfirst_oid(cell));

		arena_reserve(bound->weighted.arena, bound->weights,
					  bound->weights_capacity, entry + 1);
		if (entry == count ||
			list_length(family) < bound->weights[entry].family_size)
			bound->weights[entry] = (TableWeight){weight, list_length(family)};
	}
}

static BoundTerm *
provenance_bind(const TermSpec *spec, const Columns *columns, List *tables,
				Arena *arena)
{
	BoundProvenance *bound = arena_new(arena, BoundProvenance);

	bound->term.spec = spec;
	key_table_init(&bound->weighted, 1, arena);
	if (spec->weights != NULL)
	{
		JsonbValue weights = json_root(spec->weights);
		List *weighed = NIL;

		for (JsonCursor weight = json_open(&weights); json_next(&weight);)
		{
			Oid table = find_table(weight.key, tables);

			if (list_member_oid(weighed, table))
				reject_table(weight.key, tables, ERRCODE_DUPLICATE_TABLE,
							 "is named twice");
			weighed = lappend_oid(weighed, table);
			weigh_table(bound, table, json_as_number(&weight.value));
		}
	}
	return &bound->term;
}

static ThingId *
thing_of(Provenance *provenance, const Origin *origin)
{
	OffsetNumber offset = ItemPointerGetOffsetNumberNoCheck(&origin->tid);
	uint32 key[] = {origin->table,
					ItemPointerGetBlockNumberNoCheck(&origin->tid),
					offset / RUN_LENGTH};
	uint32 known = provenance->run_numbers.count;
	uint32 run = key_table_intern(&provenance->run_numbers, key);

	if (run == known)
	{
		arena_reserve(provenance->coverage.term.arena, provenance->runs,
					  provenance->runs_capacity, (uint64) run + 1);
		memset(&provenance->runs[run], 0xFF, sizeof(TidRun));
	}
	return &provenance->runs[run].things[offset % RUN_LENGTH];
}

static double
weight_of(const BoundProvenance *bound, const Origin *origin)
{
	uint32 entry = key_table_find(&bound->weighted, &origin->table);

	return (1.0 + origin->companions) *
		   (entry == NO_ID ? 1 : bound->weights[entry].weight);
}

static void
provenance_add(Term *term, const Row *row)
{
	const BoundProvenance *bound = (const BoundProvenance *) term->bound;
	Provenance *provenance = (Provenance *) term;

	for (uint32 i = 0; i < row->norigins; i++)
	{
		ThingId *thing = thing_of(provenance, &row->origins[i]);

		CHECK_FOR_INTERRUPTS();
		if (*thing == NO_ID)
			*thing = coverage_new_thing(&provenance->coverage,
										weight_of(bound, &row->origins[i]));
		coverage_append(&provenance->coverage, *thing);
	}
	coverage_end_ball_with_repeats(&provenance->coverage);
}

static Term *
provenance_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = provenance_add, COVERAGE_OPS};
	Provenance *provenance = arena_new(arena, Provenance);

	coverage_init(&provenance->coverage, &ops, bound, arena);
	key_table_init(&provenance->run_numbers, 3, arena);
	return &provenance->coverage.term;
}

const Kind provenance_kind = {
	.name = "provenance",
	.takes = TAKES_WEIGHTS,
	.form = FORM_DISCRETE,
	.division = DIVIDES_WITH_OVERLAP,
	.reads_origins = true,
	.takes_any_value = true,
	.bind = provenance_bind,
	.create = provenance_create,
};
