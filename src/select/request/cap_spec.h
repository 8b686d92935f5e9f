/*
 * cap_spec.h
 *		Limits on how many picks may have something in common.
 */
#ifndef VOLDIV_CAP_SPEC_H
#define VOLDIV_CAP_SPEC_H

#include "nodes/pg_list.h"

#include "core/types/conversion.h"
#include "select/request/key.h"

#define NO_LIMIT PG_INT32_MAX

/* What the picks that count against one limit share. */
typedef enum CapKind
{
	CAP_VALUE,		/* max_per: a value of the column */
	CAP_PAGE_VALUE, /* max_per_page: the same, but given answers are free */
	CAP_MEMBER,		/* max_per_member: a member of the column's set */
	CAP_KEY			/* key: the values of its columns */
} CapKind;

typedef struct CapSpec
{
	CapKind kind;
	int limit; /* for all that has none of its own; at least 1 */

	/* All kinds but CAP_KEY. */
	int column;
	ValueType type;		/* of the values or members */
	Conversion to_json; /* has no cast but for the members of an hstore */
	Dictionary *listed; /* those with a limit of their own; or NULL */
	int *limits;		/* theirs, by id; may be 0 */

	/* CAP_KEY only. */
	const AnswerKey *key;
	RowSet *allowed; /* if not NULL, no other key may be picked at all */
} CapSpec;

extern List *cap_specs_read(const JsonbValue *json, const char *what,
							CapKind kind, const Columns *columns, Arena *arena);
extern CapSpec *cap_spec_for_key(const AnswerKey *key, RowSet *allowed);
extern int cap_spec_limit(const CapSpec *spec, Datum value);

#endif
