/*
 * assignment.h
 *		A volume assignment as the user wrote it: a sum of terms.
 */
#ifndef VOLDIV_ASSIGNMENT_H
#define VOLDIV_ASSIGNMENT_H

#include "measure/term/term.h"

typedef struct Assignment
{
	List *terms; /* of TermSpec; never empty */
} Assignment;

extern Assignment *assignment_from_text(const char *text);
extern Assignment *assignment_from_json(Jsonb *json);
extern Jsonb *assignment_to_json(const Assignment *assignment);
extern char *assignment_to_text(const Assignment *assignment);

#endif
