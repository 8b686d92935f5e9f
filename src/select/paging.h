/*
 * paging.h
 *		Finding the answers of earlier pages by their keys.
 */
#ifndef VOLDIV_PAGING_H
#define VOLDIV_PAGING_H

#include "select/request/selection.h"

extern Given *paging_read_given(Jsonb *json, const Request *request,
								Source *source, Arena *arena);

#endif
