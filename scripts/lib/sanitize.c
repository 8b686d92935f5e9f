/*
 * sanitize.c
 *		What "make sanitize" preloads into the stock server.
 *
 * This library is initialized before all others, and starts AddressSanitizer
 * as any instrumented code does.  Left to itself the runtime starts at the
 * first malloc(), which p11-kit makes under the C library's locale lock, and
 * the server then hangs in setlocale().
 */
#include "postgres.h"

#include "utils/memutils.h"

/* The programs that the server starts inherit this library too. */
#pragma weak AllocSetContextCreateInternal

/*
 * The linker sends voldiv's calls here.  AddressSanitizer knows only the
 * bounds of what malloc() returned; with the smallest blocks allowed, every
 * chunk of more than 128 bytes has a malloc() of its own.
 */
MemoryContext
__wrap_AllocSetContextCreateInternal(MemoryContext parent, const char *name,
									 Size min_size, Size first_block_size,
									 Size max_block_size)
{
	return AllocSetContextCreateInternal(parent, name, 0, 1024, 1024);
}
