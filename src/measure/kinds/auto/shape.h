/*
 * shape.h
 *		What a string looks like: its length, and its kinds of character.
 */
#ifndef VOLDIV_AUTO_SHAPE_H
#define VOLDIV_AUTO_SHAPE_H

#include "core/types/value_type.h"

/* Both size classes and sets of character kinds are less than this. */
#define NUM_SHAPES 128

/* The start of a string.  The rest is never read, or fetched from toast. */
typedef struct Excerpt
{
	const uint8 *bytes;
	Size count;
	Size full_count; /* of the whole string */
} Excerpt;

extern bool has_shape(const ValueType *type);
extern Excerpt excerpt_of(const ValueType *type, Datum value);
extern uint32 excerpt_hash(Excerpt excerpt);
extern uint8 excerpt_characters(Excerpt excerpt);

extern uint8 size_class(Size size);
extern uint8 size_class_magnitude(uint8 class);

#endif
