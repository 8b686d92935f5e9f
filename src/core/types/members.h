/*
 * members.h
 *		Taking a set-valued column apart.
 *
 * A set is an array of any shape, a JSON array, or the lexemes of a tsvector.
 */
#ifndef VOLDIV_MEMBERS_H
#define VOLDIV_MEMBERS_H

#include "utils/jsonb.h"

#include "core/types/value_type.h"

typedef void (*MemberVisitor)(void *arg, Datum member);

extern Oid member_type(const ValueType *set);
extern bool visit_members(const ValueType *set, const ValueType *member,
						  Datum value, MemberVisitor visit, void *arg);
extern bool visit_pairs(Jsonb *json, MemberVisitor visit, void *arg);

#endif
