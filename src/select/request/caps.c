/*
 * caps.c
 *		The option max_per: how many picks may share a value of a column.
 */
#include "postgres.h"

#include "core/lookup/dictionary.h"
#include "select/request/caps.h"

typedef struct Cap
{
	CapSpec spec;
	Dictionary values;
	int *picks; /* by value */
	uint32 capacity;
} Cap;

struct Caps
{
	int count;
	Cap caps[FLEXIBLE_ARRAY_MEMBER];
};

Caps *
caps_create(List *specs, const Columns *columns, Arena *arena)
{
	Caps *caps = arena_alloc0(arena, offsetof(Caps, caps) +
										 list_length(specs) * sizeof(Cap));
	ListCell *cell;

	foreach(cell, specs)
	{
		Cap *cap = &caps->caps[caps->count++];

		cap->spec = *(CapSpec *) lfirst(cell);
		dictionary_init(&cap->values, &columns->types[cap->spec.column], arena);
	}
	return caps;
}

bool
caps_admit(Caps *caps, const Row *row)
{
	for (int i = 0; i < caps->count; i++)
	{
		Cap *cap = &caps->caps[i];
		int column = cap->spec.column;
		uint32 value = row->nulls[column]
						   ? NO_ID
						   : dictionary_find(&cap->values, row->values[column]);

		if (value != NO_ID && cap->picks[value] >= cap->spec.limit)
			return false;
	}
	return true;
}

/* Count a pick, and tell the source of each value that has had its share. */
void
caps_count(Caps *caps, const Row *row, Source *source)
{
	for (int i = 0; i < caps->count; i++)
	{
		Cap *cap = &caps->caps[i];
		int column = cap->spec.column;
		uint32 known = cap->values.count;
		uint32 value;

		if (row->nulls[column])
			continue;
		value = dictionary_intern(&cap->values, row->values[column]);
		if (value == known)
		{
			arena_reserve(cap->values.arena, cap->picks, cap->capacity,
						  known + 1);
			cap->picks[value] = 0;
		}
		if (++cap->picks[value] == cap->spec.limit && source->ops->ban != NULL)
			source->ops->ban(source, column, row->values[column]);
	}
}
