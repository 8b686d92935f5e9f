/*
 * relations.c
 *		The tables of a join, read into memory and reduced.
 */
#include "postgres.h"

#include "join/read/relations.h"

/* What the relations take for a row of a few columns, all told. */
#define BYTES_PER_ROW 96

/* Returns NULL if the arena is overdrawn on the way. */
Relations *
relations_read(const AtomScans *scans, Arena *parent)
{
	Relations *relations;
	double nrows = 0;

	for (int i = 0; i < scans->count; i++)
		nrows += atom_expected_rows(scans, i);

	relations =
		load_atoms(scans, arena_create_bulk(parent, nrows * BYTES_PER_ROW));
	if (!parent->root->is_overdrawn)
		pad_tables(relations, false);
	if (!parent->root->is_overdrawn)
		fill_bags(relations);
	if (!parent->root->is_overdrawn)
		pad_tables(relations, true);
	load_negated_atoms(relations, scans);
	shared_results_end(relations->shared, relations->query);
	if (!parent->root->is_overdrawn)
		reduce_tables(relations);
	return parent->root->is_overdrawn ? NULL : relations;
}
