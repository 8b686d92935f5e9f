/*
 * assignment.h
 *		A volume assignment as the user wrote it: a sum of terms.
 */
#ifndef VOLDIV_ASSIGNMENT_H
#define VOLDIV_ASSIGNMENT_H

#include "nodes/pg_list.h"

#include "core/json.h"

#define MAX_TERMS 256
#define MAX_SAMPLES (1 << 20)

/* The arguments that a kind takes. */
#define TAKES_COLUMNS 0x01
#define TAKES_WEIGHTS 0x02		 /* an object of numbers */
#define TAKES_VALUE_WEIGHTS 0x04 /* ... or of objects of numbers */
#define TAKES_DECAY 0x08
#define TAKES_RADIUS 0x10
#define TAKES_WIDTH 0x20
#define TAKES_SAMPLING 0x40 /* unit and samples */
#define TAKES_SCORE 0x80

/* Arguments that the kind does not take have their defaults. */
typedef struct TermSpec
{
	const struct Kind *kind;
	double factor;
	List *columns;	/* names; NIL for the kind's default */
	Jsonb *weights; /* or NULL; its numbers are finite and not negative */
	double decay;
	double scale; /* radius or width */
	bool unit;
	int samples; /* 0 for the default */
} TermSpec;

typedef struct Assignment
{
	List *terms; /* of TermSpec; never empty */
} Assignment;

extern Assignment *assignment_from_text(const char *text);
extern Assignment *assignment_from_json(Jsonb *json);
extern Jsonb *assignment_to_json(const Assignment *assignment);
extern char *assignment_to_text(const Assignment *assignment);

#endif
