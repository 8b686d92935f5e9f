/*
 * given.h
 *		Answers that come back to us as JSON.
 */
#ifndef VOLDIV_GIVEN_H
#define VOLDIV_GIVEN_H

#include "core/lookup/dictionary.h"
#include "select/request/key.h"
#include "select/source/source.h"

typedef struct Given
{
	const Columns *columns;
	uint32 count; /* of distinct answers, in their order */
	Row *rows;
	uint32 nchosen; /* the last ones, which a search has chosen for this page */

	/* The answers as JSON, if that can stand for more than one row. */
	ValueType json_type;
	Dictionary objects;
	bool is_resolved; /* each has been matched with an answer, if any fits */

	/* Under the option key, which is NULL otherwise: see select/paging.c. */
	const AnswerKey *key;
	RowSet *keys;		/* numbered in the order in which they were given */
	bool *stated;		/* by key, then column: did the object have it? */
	bool was_looked_up; /* the rows depend on the source's with those keys */
	uint32 nmissing;	/* keys that the source then did not have */
	uint32 ngone; /* those of them that are not in "rows", but have a rank */
} Given;

extern bool given_needs_source(const Columns *columns);
extern Given *given_read(Jsonb *json, const char *argument,
						 const Columns *columns, Source *source, Arena *arena);
extern Given *given_read_keyed(Jsonb *json, const AnswerKey *key,
							   Source *source, Arena *arena);
extern bool given_has_rounded_key(Jsonb *json, const AnswerKey *key,
								  const Columns *columns, Arena *arena);
extern bool given_resembles(Given *given, const Row *row);
extern BallId given_add_ball(const Given *given, uint32 number, Source *source);

/* The number of the row's key among those given, or NO_ID. */
static inline uint32
given_find_key(const Given *given, const Row *row)
{
	return row_set_find(given->keys, key_of(given->key, row));
}

static inline bool *
given_stated(const Given *given, uint32 number)
{
	return given->stated + (Size) number * given->columns->count;
}

#endif
