/*
 * module.c
 *		Loading the library, and its settings.
 */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "core/arena.h"
#include "measure/points/vector_loops.h"
#include "select/reading/reader.h"

PG_MODULE_MAGIC;

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the server names it */
extern PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
	DefineCustomIntVariable(
		"voldiv.max_memory",
		"Sets the maximum memory that one call of a voldiv function may hold.",
		NULL, &voldiv_max_memory, voldiv_max_memory, 64, MAX_KILOBYTES,
		PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"voldiv.max_vector_bits",
		"Sets the widest vector instructions that voldiv may choose.",
		"Results do not depend on it.  With 0, only portable code runs.",
		&voldiv_max_vector_bits, voldiv_max_vector_bits, 0, 512, PGC_USERSET,
		GUC_NOT_IN_SAMPLE, NULL, NULL, NULL);
	DefineCustomBoolVariable(
		"voldiv.read_all",
		"Reads and keeps every row of a query, needed or not.",
		"Results do not depend on it.  It is for tests and benchmarks.",
		&voldiv_read_all, false, PGC_USERSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
	MarkGUCPrefixReserved("voldiv");
}
