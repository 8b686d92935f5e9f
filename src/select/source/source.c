/*
 * source.c
 *		Where answers come from: scanned rows, or a join that is not computed.
 */
#include "postgres.h"

#include "select/source/source.h"

typedef struct Visit
{
	ValueVisitor visitor;
	void *arg;
	MemoryContext scratch;
} Visit;

static void
visit_in_scratch(void *arg, Datum value, bool isnull)
{
	const Visit *visit = arg;
	MemoryContext caller = MemoryContextSwitchTo(visit->scratch);

	visit->visitor(visit->arg, value, isnull);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(visit->scratch);
}

/* SourceOps.visit_column, for a visitor that leaks memory. */
void
source_visit_column(Source *source, int column, ValueVisitor visitor, void *arg)
{
	Visit visit = {visitor, arg, scratch_context_create(CurrentMemoryContext)};

	source->ops->visit_column(source, column, visit_in_scratch, &visit);
	MemoryContextDelete(visit.scratch);
}
