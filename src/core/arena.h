/*
 * arena.h
 *		Memory that counts against voldiv.max_memory.
 */
#ifndef VOLDIV_ARENA_H
#define VOLDIV_ARENA_H

#include "utils/memutils.h"

/* Rows, values, things and tuples are numbered with 32 bits. */
#define NO_ID PG_UINT32_MAX

/*
 * A memory context under a limit.  Whatever is allocated in the context or
 * below it counts, but only the arena's own functions check the limit, so
 * anything that grows with the data must come from them.
 */
typedef struct Arena
{
	MemoryContext context;
	struct Arena *root; /* where the limit applies; may be this arena */
	Size unchecked;		/* bytes handed out since the last check */
	Size peak;			/* the most that any check has seen */
	bool may_overdraw;	/* see arena_begin_overdraft() */
	bool is_overdrawn;
} Arena;

extern int voldiv_max_memory; /* in kB */

extern void arena_init(Arena *arena, MemoryContext context);
extern Arena *arena_create(void);
extern Arena *arena_create_child(Arena *parent);
extern Arena *arena_create_bulk(Arena *parent, double expected);
extern void arena_destroy(Arena *arena);

extern void arena_charge(Arena *arena, Size bytes);
extern Size arena_peak(Arena *arena);
extern Size arena_room(Arena *arena);
extern Size arena_limit(void);
extern void arena_begin_overdraft(Arena *arena);
extern bool arena_end_overdraft(Arena *arena);

extern void *arena_alloc(Arena *arena, Size bytes);
extern void *arena_alloc0(Arena *arena, Size bytes);
extern void *arena_grow(Arena *arena, void *array, Size element_size,
						uint32 *capacity, uint64 needed);
extern Datum arena_copy_datum(Arena *arena, Datum value, bool byval, int len);

#define arena_new(arena, type) ((type *) arena_alloc0(arena, sizeof(type)))
#define arena_array(arena, type, count)                                        \
	((type *) arena_alloc(arena, sizeof(type) * (Size) (count)))
#define arena_array0(arena, type, count)                                       \
	((type *) arena_alloc0(arena, sizeof(type) * (Size) (count)))

/* Make room for "needed" elements in an array that starts out as NULL. */
#define arena_reserve(arena, array, capacity, needed)                          \
	do                                                                         \
	{                                                                          \
		if (unlikely((uint64) (needed) > (capacity)))                          \
			(array) = arena_grow(arena, array, sizeof(*(array)), &(capacity),  \
								 needed);                                      \
	} while (0)

/* A context for what is needed only while one row is being looked at. */
extern MemoryContext scratch_context_create(MemoryContext parent);

#endif
