/*
 * lookalikes.h
 *		Different answers that have the same JSON.
 */
#ifndef VOLDIV_LOOKALIKES_H
#define VOLDIV_LOOKALIKES_H

#include "core/lookup/dictionary.h"
#include "select/source/source.h"

typedef struct Lookalikes Lookalikes;

extern Lookalikes *lookalikes_find(Dictionary *objects, Source *source,
								   Arena *arena);
extern bool lookalikes_next(Lookalikes *lookalikes, Datum object, Row *row);

#endif
