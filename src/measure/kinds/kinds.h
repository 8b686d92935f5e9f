/*
 * kinds.h
 *		Every kind of assignment.
 *
 * A new kind is a file in this folder and a line here.  docs/architecture.md
 * says where its SQL constructor goes.
 */
#ifndef VOLDIV_KINDS_H
#define VOLDIV_KINDS_H

#include "measure/term/term.h"

/* In the order in which hints name them. */
/* clang-format off */
#define FOR_EACH_KIND(KIND) \
	KIND(elem) \
	KIND(pos) \
	KIND(share) \
	KIND(set) \
	KIND(hierarchy) \
	KIND(provenance) \
	KIND(auto) \
	KIND(ball) \
	KIND(gaussian) \
	KIND(spread) \
	KIND(facility) \
	KIND(order) \
	KIND(score)
/* clang-format on */

#define DECLARE_KIND(name) extern const Kind name##_kind;
FOR_EACH_KIND(DECLARE_KIND)

#endif
