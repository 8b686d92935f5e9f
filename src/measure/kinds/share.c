/*
 * share.c
 *		Taking turns: as pos, but a value is never used up.
 *
 * The j-th answer with a value gains its weight / (2j - 1).  Picking greedily
 * is then the Sainte-Lague method of allotting seats, which divides the picks
 * among the values in proportion to their weights.  With weights of 6, 3 and 1,
 * the largest gains are 6, 3, 6/3, 6/5, 3/3, 1, and so on.
 */
#include "postgres.h"

#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

static Term *
share_create(const BoundTerm *bound, Arena *arena)
{
	return pos_kind.create(bound, arena);
}

const Kind share_kind = {
	.name = "share",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_VALUE_WEIGHTS,
	.form = FORM_DISCRETE,
	.division = DIVIDES_DISJOINTLY,
	.discount = DISCOUNT_ODD_DIVISORS,
	.has_thing_per_value = true,
	.takes_any_value = true,
	.bind = bind_column_lexicons,
	.create = share_create,
	.unread_gain = values_unread_gain,
};
