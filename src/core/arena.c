/*
 * arena.c
 *		Memory that counts against voldiv.max_memory.
 */
#include "postgres.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "utils/datum.h"

#include "core/arena.h"

/* Adding up a tree of contexts is too slow to do for every small request. */
#define CHECK_INTERVAL ((Size) 8 * 1024)

#define MIN_CAPACITY 16
#define LARGE_ARRAY_SIZE ((Size) 32 * 1024 * 1024)

#define HUGE_PAGE_SIZE ((Size) 2 * 1024 * 1024)
#define MAX_BULK_SIZE (12 * HUGE_PAGE_SIZE)
#define MIN_POPULATED_SIZE ((Size) 32 * 1024)
#define MAX_POPULATED_SIZE (4 * HUGE_PAGE_SIZE)

/* glibc then keeps up to twice this much between calls. */
#define REUSED_BLOCK_SIZE ((Size) 4 * 1024 * 1024)

int voldiv_max_memory = 2 * 1024 * 1024;

/* Put a context that someone else owns, such as an aggregate's, under limit. */
void
arena_init(Arena *arena, MemoryContext context)
{
	*arena = (Arena){.context = context, .root = arena};
}

/* An arena that lives in its own context.  "parent" may be NULL. */
static Arena *
create_in(MemoryContext context, const Arena *parent)
{
	Arena *arena = MemoryContextAlloc(context, sizeof(Arena));

	arena_init(arena, context);
	if (parent != NULL)
		arena->root = parent->root;
	return arena;
}

static MemoryContext
create_context(MemoryContext parent)
{
	return AllocSetContextCreate(parent, "voldiv", ALLOCSET_DEFAULT_MINSIZE,
								 ALLOCSET_DEFAULT_INITSIZE, (Size) 1024 * 1024);
}

/*
 * In a new process, glibc returns memory to the kernel as soon as 128 kB are
 * free, so that each small call would fault in all its pages again.  It keeps
 * more once it has seen a large block freed, as it would after any sort that
 * fills work_mem.  Show it one, whose pages are never touched.  Thresholds that
 * the administrator has set stay as they are.
 */
static void
let_heap_grow(void)
{
#ifdef __GLIBC__
	static bool has_grown = false;
	void *volatile block;

	if (has_grown)
		return;
	has_grown = true;
	block = malloc(REUSED_BLOCK_SIZE);
	free(block);
#endif
}

Arena *
arena_create(void)
{
	let_heap_grow();
	return create_in(create_context(CurrentMemoryContext), NULL);
}

/* An arena that shares its parent's limit, but can be destroyed earlier. */
Arena *
arena_create_child(Arena *parent)
{
	return create_in(create_context(parent->context), parent);
}

void
arena_destroy(Arena *arena)
{
	MemoryContextDelete(arena->context);
}

Size
arena_limit(void)
{
	return (Size) voldiv_max_memory * 1024;
}

static void
check_limit(Arena *root, Size request)
{
	Size needed = MemoryContextMemAllocated(root->context, true) + request;

	if (needed > arena_limit() && root->may_overdraw)
		root->is_overdrawn = true;
	else if (needed > arena_limit() || needed < request)
		ereport(
			ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
			errmsg("memory needed exceeds voldiv.max_memory (%d kB)",
				   voldiv_max_memory),
			errhint(
				"Raise voldiv.max_memory, or select fewer rows or columns."));
	root->unchecked = 0;
	root->peak = Max(root->peak, needed);
}

/*
 * For work that has an alternative.  Until arena_end_overdraft(), passing the
 * limit raises no error but sets the root's is_overdrawn.  The caller must
 * watch that, stop at once, and free what the work took.
 */
void
arena_begin_overdraft(Arena *arena)
{
	arena->root->may_overdraw = true;
}

/* Returns whether the limit was passed. */
bool
arena_end_overdraft(Arena *arena)
{
	bool was_overdrawn = arena->root->is_overdrawn;

	arena->root->may_overdraw = arena->root->is_overdrawn = false;
	return was_overdrawn;
}

/* Announce an allocation in the arena's context before making it. */
void
arena_charge(Arena *arena, Size bytes)
{
	Arena *root = arena->root;

	root->unchecked += bytes;
	if (root->unchecked >= CHECK_INTERVAL)
		check_limit(root, bytes);
}

Size
arena_peak(Arena *arena)
{
	Arena *root = arena->root;

	return Max(root->peak, MemoryContextMemAllocated(root->context, true));
}

/* How much more can be allocated now. */
Size
arena_room(Arena *arena)
{
	Size used = MemoryContextMemAllocated(arena->root->context, true);

	return arena_limit() - Min(used, arena_limit());
}

/*
 * A fault for each page can cost more than the work done on it, above all in a
 * virtual machine.  So a large array asks for huge pages, and a middling one
 * for all its pages at once.  Both are only hints, which only Linux takes.
 */
static void *
prepare_pages(void *array, Size bytes)
{
#ifdef __linux__
	char *start;

	if (likely(bytes < MIN_POPULATED_SIZE))
		return array;

	start = (char *) array - (uintptr_t) array % sysconf(_SC_PAGESIZE);
#ifdef MADV_HUGEPAGE
	if (bytes >= HUGE_PAGE_SIZE)
		(void) madvise(start, (char *) array + bytes - start, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
	if (bytes <= MAX_POPULATED_SIZE)
		(void) madvise(start, (char *) array + bytes - start,
					   MADV_POPULATE_WRITE);
#endif
	(void) start;
#endif
	return array;
}

void *
arena_alloc(Arena *arena, Size bytes)
{
	arena_charge(arena, bytes);
	return prepare_pages(MemoryContextAllocHuge(arena->context, bytes), bytes);
}

void *
arena_alloc0(Arena *arena, Size bytes)
{
	return memset(arena_alloc(arena, bytes), 0, bytes);
}

/* Would this much still leave most of what is free? */
static bool
can_spare(Arena *arena, Size bytes)
{
	return bytes <= arena_room(arena) / 4;
}

/*
 * How many elements an array of "old" elements should gain.  Arrays double, but
 * a large one must not waste the limit, least of all when that is near.
 */
static uint64
growth(Arena *arena, uint64 old, Size element_size)
{
	Size bytes = old * element_size;

	if (bytes < LARGE_ARRAY_SIZE)
		return old;
	return can_spare(arena, bytes + bytes / 2) ? old / 2 : old / 16;
}

/*
 * repalloc() moves a large array by remapping its pages, which needs no second
 * copy but breaks huge pages up.  It serves for small steps and when memory is
 * short.
 */
static void *
enlarge(Arena *arena, void *array, Size old_bytes, Size bytes)
{
	void *moved;

	if (bytes < HUGE_PAGE_SIZE || bytes < old_bytes + old_bytes / 4 ||
		!can_spare(arena, bytes))
	{
		arena_charge(arena, bytes - old_bytes);
		return prepare_pages(repalloc_huge(array, bytes), bytes);
	}

	arena_charge(arena, bytes);
	moved = MemoryContextAllocHuge(GetMemoryChunkContext(array), bytes);
	memcpy(prepare_pages(moved, bytes), array, old_bytes);
	pfree(array);
	return moved;
}

/* The slow half of arena_reserve().  New elements are not initialized. */
void *
arena_grow(Arena *arena, void *array, Size element_size, uint32 *capacity,
		   uint64 needed)
{
	uint64 old = *capacity;
	uint64 step = growth(arena, old, element_size);
	uint64 grown = Min(Max(Max(old + step, needed), MIN_CAPACITY), NO_ID - 1);

	if (needed > grown)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("cannot hold more than %u rows or values", NO_ID - 1),
				errhint("Select fewer rows or columns."));

	array = array == NULL ? arena_alloc(arena, grown * element_size)
						  : enlarge(arena, array, old * element_size,
									grown * element_size);
	*capacity = (uint32) grown;
	return array;
}

Datum
arena_copy_datum(Arena *arena, Datum value, bool byval, int len)
{
	MemoryContext caller;

	if (byval)
		return value;

	arena_charge(arena, datumGetSize(value, byval, len));
	caller = MemoryContextSwitchTo(arena->context);
	value = datumCopy(value, byval, len);
	MemoryContextSwitchTo(caller);
	return value;
}

MemoryContext
scratch_context_create(MemoryContext parent)
{
	return AllocSetContextCreate(parent, "voldiv scratch",
								 ALLOCSET_DEFAULT_SIZES);
}

/*
 * A child arena for many middling arrays that are built once.  Side by side in
 * one block they get huge pages, as none would alone.  What is freed there is
 * not reused, so where memory is short this is an ordinary child.
 */
Arena *
arena_create_bulk(Arena *parent, double expected)
{
	Size bytes = MAXALIGN((Size) Min(expected, MAX_BULK_SIZE));
	MemoryContext context;

	if (bytes < 2 * HUGE_PAGE_SIZE || !can_spare(parent, 4 * bytes))
		return arena_create_child(parent);

	arena_charge(parent, bytes);
	context = GenerationContextCreate(parent->context, "voldiv bulk", bytes,
									  ALLOCSET_DEFAULT_INITSIZE, MAX_BULK_SIZE);
	prepare_pages(context, bytes);
	return create_in(context, parent);
}
