/*
 * json_casts.h
 *		Types that to_jsonb() does not write as their text.
 */
#ifndef VOLDIV_JSON_CASTS_H
#define VOLDIV_JSON_CASTS_H

#include "core/types/json.h"

extern bool type_has_own_json(Oid type);
extern JsonbValue json_undo_casts(Oid type, const JsonbValue *json);

#endif
