/*
 * rounded.h
 *		Keys that a client's JSON parser may have rounded.
 */
#ifndef VOLDIV_ROUNDED_H
#define VOLDIV_ROUNDED_H

#include "core/types/json.h"
#include "select/source/source.h"

typedef struct RoundedKeys RoundedKeys;

extern RoundedKeys *rounded_create(const Columns *columns, int column,
								   Arena *arena);
extern void rounded_note(RoundedKeys *keys, const JsonbValue *json);
extern bool rounded_any(const RoundedKeys *keys);
extern void rounded_search(RoundedKeys *keys, Source *source);
extern bool rounded_restore(RoundedKeys *keys, const JsonbValue *json,
							Datum *value);

#endif
