/*
 * given.h
 *		Answers that come back to us as JSON.
 */
#ifndef VOLDIV_GIVEN_H
#define VOLDIV_GIVEN_H

#include "core/lookup/dictionary.h"
#include "select/source/source.h"

typedef struct Given
{
	const Columns *columns;
	uint32 count; /* of distinct answers, in their order */
	Row *rows;

	/* The answers as JSON, if that can stand for more than one row. */
	ValueType json_type;
	Dictionary objects;
	bool is_resolved; /* each has been matched with an answer, if any fits */
} Given;

extern bool given_needs_source(const Columns *columns);
extern Given *given_read(Jsonb *json, const char *argument,
						 const Columns *columns, Source *source, Arena *arena);
extern bool given_resembles(Given *given, const Row *row);
extern BallId given_add_ball(const Given *given, uint32 number, Source *source);

#endif
