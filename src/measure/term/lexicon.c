/*
 * lexicon.c
 *		Things that are values, and their weights.
 */
#include "postgres.h"

#include "measure/term/lexicon.h"

void
lexicon_init(Lexicon *lexicon, Oid type, Oid collation, Arena *arena)
{
	*lexicon = (Lexicon){.default_weight = 1};
	value_type_init(&lexicon->type, type, collation);
	dictionary_init(&lexicon->weighted, &lexicon->type, arena);
}

/* Returns false if the value already has another weight. */
bool
lexicon_try_weigh(Lexicon *lexicon, Datum value, double weight)
{
	uint32 count = lexicon->weighted.count;
	uint32 entry = dictionary_intern(&lexicon->weighted, value);

	if (entry < count)
		return lexicon->weights[entry] == weight;

	arena_reserve(lexicon->weighted.arena, lexicon->weights,
				  lexicon->weights_capacity, count + 1);
	lexicon->weights[entry] = weight;
	return true;
}

/* In place of any weight that the value has. */
void
lexicon_reweigh(Lexicon *lexicon, Datum value, double weight)
{
	if (!lexicon_try_weigh(lexicon, value, weight))
		lexicon->weights[dictionary_find(&lexicon->weighted, value)] = weight;
}

void
lexicon_weigh(Lexicon *lexicon, Datum value, const char *key, double weight)
{
	if (!lexicon_try_weigh(lexicon, value, weight))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("value \"%s\" has two different weights", key),
			errhint(
				"Another key of the weights is the same value, spelled differently."));
}

static void
key_error_context(void *key)
{
	errcontext("key \"%s\"", (const char *) key);
	hint_at_bad_input(
		"A key must be a value of the column's type, or under set a member. For an array, JSON array or tsvector, value_weights weighs the members: give such a column to vol_set, and name the others in vol_pos.");
}

void
lexicon_read_key(Lexicon *lexicon, const char *key, double weight)
{
	ErrorContextCallback context = {error_context_stack, key_error_context,
									unconstify(char *, key)};
	Datum value;

	error_context_stack = &context;
	value = value_type_parse(&lexicon->type, key);
	error_context_stack = context.previous;
	lexicon_weigh(lexicon, value, key, weight);
}

/* A Kind's "bind": a lexicon for each column, of that column's type. */
BoundTerm *
bind_column_lexicons(const TermSpec *spec, const Columns *columns, List *tables,
					 Arena *arena)
{
	BoundLexicons *bound = arena_new(arena, BoundLexicons);

	bind_columns(&bound->term, spec, columns, NULL);
	bound->nlexicons = bound->term.ncolumns;
	bound->lexicons = arena_array(arena, Lexicon, bound->nlexicons);
	for (int i = 0; i < bound->nlexicons; i++)
	{
		const ValueType *type = &columns->types[bound->term.columns[i]];

		lexicon_init(&bound->lexicons[i], type->oid, type->collation, arena);
	}
	bind_column_weights(bound, columns, lexicon_read_key);
	return &bound->term;
}

static void
weights_error_context(void *column)
{
	errcontext("weights of column \"%s\"", (const char *) column);
}

static void
read_value_weights(Lexicon *lexicon, char *column, const JsonbValue *weights,
				   KeyReader read_key)
{
	ErrorContextCallback context = {error_context_stack, weights_error_context,
									column};
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	JsonCursor weight = json_open(weights);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	error_context_stack = &context;
	while (json_next(&weight))
	{
		read_key(lexicon, weight.key, json_as_number(&weight.value));
		MemoryContextReset(scratch);
	}
	error_context_stack = context.previous;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/*
 * Read weights by column, for a term with a lexicon for each of its columns.
 * Weights of the query's other columns are ignored, so that one set of weights
 * can serve several terms.
 */
void
bind_column_weights(BoundLexicons *bound, const Columns *columns,
					KeyReader read_key)
{
	bool *weighed = palloc0(columns->count * sizeof(bool));
	JsonbValue weights;

	if (bound->term.spec->weights == NULL)
		return;

	weights = json_root(bound->term.spec->weights);
	for (JsonCursor weight = json_open(&weights); json_next(&weight);)
	{
		int column = columns_find(columns, weight.key);

		if (weighed[column])
			ereport(
				ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
				errmsg("column \"%s\" is named twice in the weights",
					   column_name(columns, column)),
				errhint(
					"Column names match in any letter case; keep one key."));
		weighed[column] = true;

		for (int i = 0; i < bound->term.ncolumns; i++)
		{
			if (bound->term.columns[i] != column)
				continue;
			if (json_is_object(&weight.value))
				read_value_weights(&bound->lexicons[i], weight.key,
								   &weight.value, read_key);
			else
				bound->lexicons[i].default_weight =
					json_as_number(&weight.value);
		}
	}
}

Term *
value_coverage_create(const TermOps *ops, const BoundTerm *bound, Arena *arena)
{
	const BoundLexicons *lexicons = (const BoundLexicons *) bound;
	ValueCoverage *values =
		arena_alloc(arena, offsetof(ValueCoverage, dictionaries) +
							   lexicons->nlexicons * sizeof(Dictionary));

	coverage_init(&values->coverage, ops, bound, arena);
	for (int i = 0; i < lexicons->nlexicons; i++)
		dictionary_init(&values->dictionaries[i], &lexicons->lexicons[i].type,
						arena);
	return &values->coverage.term;
}

/* Make a thing of the value that this lexicon's dictionary has just entered. */
void
value_coverage_new_thing(ValueCoverage *values, int lexicon)
{
	Coverage *coverage = &values->coverage;
	Lexicon *bound =
		&((const BoundLexicons *) coverage->term.bound)->lexicons[lexicon];
	const Dictionary *dict = &values->dictionaries[lexicon];
	Datum value = dict->values[dict->count - 1];
	uint32 weighted = dictionary_find(&bound->weighted, value);
	ThingId thing = coverage_new_thing(
		coverage,
		weighted == NO_ID ? bound->default_weight : bound->weights[weighted]);

	coverage->things[thing].lexicon = (int16) lexicon;
	coverage->things[thing].value = value;
}
