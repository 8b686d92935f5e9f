/*
 * common_answers.c
 *		Answers that several arms of a UNION have.
 *
 * Under most kinds these need no care, as a ball follows from the values.  But
 * the provenance of such an answer is that of all its arms, so it can gain more
 * than any arm knows.  We therefore list them, and offer the best of the list
 * as one more arm would.
 *
 * Two arms have no answer in common if they have no value in common in some
 * column, such as one that names the arm.  Otherwise we walk through the
 * answers of the smaller, so far as they have values of the larger, and look
 * them up there.  That is the only part of a union that is ever computed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "join/common_answers.h"
#include "join/search/patterns.h"

typedef uint32 ArmSet;

#define ARM_BIT(arm) ((ArmSet) 1 << (arm))

/* The arms that have each value of a column. */
typedef struct ColumnArms
{
	Dictionary values;
	ArmSet *of_value;
	uint32 capacity;
	ArmSet of_null;
} ColumnArms;

struct CommonAnswers
{
	Arena *arena;
	Measure *measure;
	Arm *arms;
	int narms;
	ColumnArms *columns;
	ArmSet *partners; /* by arm, the others that may have one of its answers */
	Origins origins;  /* of the row that was traced last */

	/* Empty until common_list(). */
	SortedAnswers list;
	RowSet *numbers; /* of the rows in the list */
	BallId first_ball;
	LazyQueue queue;
};

/* A visit to the values or the answers of one arm. */
typedef struct ArmVisit
{
	CommonAnswers *common;
	int arm;
	ColumnArms *column;
	ArmSet others;
} ArmVisit;

static void
note_value(void *arg, Datum value, bool isnull)
{
	const ArmVisit *visit = arg;
	ColumnArms *column = visit->column;
	uint32 known = column->values.count;
	uint32 id;

	if (isnull)
	{
		column->of_null |= ARM_BIT(visit->arm);
		return;
	}
	id = dictionary_intern(&column->values, value);
	arena_reserve(visit->common->arena, column->of_value, column->capacity,
				  (uint64) id + 1);
	column->of_value[id] =
		(id < known ? column->of_value[id] : 0) | ARM_BIT(visit->arm);
}

/* Part the arms that share no value of this column. */
static void
compare_column(CommonAnswers *common, int number)
{
	ColumnArms *column = &common->columns[number];

	/*
	 * The values of a combined column are not known.  Under provenance such a
	 * union is refused, so no walk asks for them.
	 */
	for (int arm = 0; arm < common->narms; arm++)
	{
		if (common->arms[arm].tree->plan->owners[number] == NONE)
			return;
	}

	dictionary_init(&column->values,
					&common->measure->binding->columns->types[number],
					common->arena);
	for (int arm = 0; arm < common->narms; arm++)
	{
		if (common->partners[arm] != 0)
			arm_visit_column(&common->arms[arm], number, note_value,
							 &(ArmVisit){common, arm, column, 0});
	}
	for (int arm = 0; arm < common->narms; arm++)
	{
		ArmSet met = column->of_null & ARM_BIT(arm) ? column->of_null : 0;

		for (uint32 id = 0; id < column->values.count; id++)
			met |=
				column->of_value[id] & ARM_BIT(arm) ? column->of_value[id] : 0;
		common->partners[arm] &= met;
	}
}

/* Finds out which arms may have answers in common, but lists none. */
CommonAnswers *
common_create(Arm *arms, int narms, Arena *arena)
{
	CommonAnswers *common = arena_new(arena, CommonAnswers);
	Measure *measure = arms[0].tree->measure;
	const Columns *columns = measure->binding->columns;

	*common = (CommonAnswers){
		.arena = arena,
		.measure = measure,
		.arms = arms,
		.narms = narms,
		.columns = arena_array0(arena, ColumnArms, columns->count),
		.partners = arena_array(arena, ArmSet, narms),
		.list.arena = arena,
		.numbers = row_set_create(columns, arena)};
	for (int arm = 0; arm < narms; arm++)
		common->partners[arm] =
			(ArmSet) ((UINT64CONST(1) << narms) - 1) & ~ARM_BIT(arm);

	/* A column that names the arm tends to come last. */
	for (int column = columns->count - 1; column >= 0; column--)
		compare_column(common, column);
	lazy_queue_init(&common->queue, 0, arena);
	return common;
}

bool
common_are_possible(const CommonAnswers *common, int arm)
{
	return common->partners[arm] != 0;
}

/* SourceOps.trace, through all arms.  An origin can come more than once. */
void
common_trace(CommonAnswers *common, Row *row)
{
	common->origins.count = 0;
	for (int arm = 0; arm < common->narms; arm++)
	{
		arm_trace(&common->arms[arm], row);
		for (uint32 i = 0; i < row->norigins; i++)
			origins_append(&common->origins, row->origins[i], common->arena);
	}
	row->origins = common->origins.items;
	row->norigins = common->origins.count;
}

/* Patterns.label: 0 for a value that one of the other arms has. */
static uint32
label_if_common(void *arg, int number, Datum value, bool isnull)
{
	const ArmVisit *visit = arg;
	ColumnArms *column = &visit->common->columns[number];
	ArmSet arms =
		isnull ? column->of_null
			   : column->of_value[dictionary_find(&column->values, value)];

	return arms & visit->others ? 0 : NO_ID;
}

static void
list_if_common(void *arg, const Row *row)
{
	const ArmVisit *visit = arg;
	CommonAnswers *common = visit->common;
	Row traced = *row;

	for (int arm = 0; arm < common->narms && traced.norigins == 0; arm++)
	{
		if (visit->others & ARM_BIT(arm))
			arm_trace(&common->arms[arm], &traced);
	}
	if (traced.norigins > 0)
		sorted_answers_add(&common->list, &common->arms[visit->arm], row);
}

/* Does an answer of the arm sort in the same place, whichever arm gives it? */
static bool
sorts_by_columns(const Arm *arm)
{
	const ConjunctiveQuery *cq = arm->tree->plan->cq;
	ListCell *cell;

	foreach(cell, cq->order)
	{
		if (((SortKey *) lfirst(cell))->column == NONE)
			return false;
	}
	return true;
}

static void
walk_arm(CommonAnswers *common, int arm, const double *sizes)
{
	ArmVisit visit = {common, arm, NULL, common->partners[arm]};
	Patterns patterns = {
		label_if_common,
		palloc0(common->measure->binding->columns->count * sizeof(uint32)), 1};

	for (int other = 0; other < common->narms; other++)
	{
		if (sorts_by_columns(&common->arms[arm]) &&
			sorts_by_columns(&common->arms[other]) &&
			(sizes[other] < sizes[arm] ||
			 (sizes[other] == sizes[arm] && other < arm)))
			visit.others &= ~ARM_BIT(other);
	}
	if (visit.others != 0)
		match_answers(common->arms[arm].search->partial, &patterns,
					  list_if_common, &visit);
}

/* List them, and give each its ball.  "sizes" estimates the arms' rows. */
void
common_list(CommonAnswers *common, const double *sizes)
{
	SortedAnswers *list = &common->list;
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller;
	uint32 count = 0;

	for (int arm = 0; arm < common->narms; arm++)
		walk_arm(common, arm, sizes);
	sorted_answers_finish(list);

	common->first_ball = common->measure->nballs;
	caller = MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < list->count; i++)
	{
		Row row = list->items[i].row;

		CHECK_FOR_INTERRUPTS();
		MemoryContextReset(scratch);
		if (!row_set_add(common->numbers, &row))
			continue;
		list->items[count++] = list->items[i];
		common_trace(common, &row);
		measure_add(common->measure, &row);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);

	list->count = count;
	lazy_queue_init(&common->queue, count, common->arena);
	common_reset(common, true);
}

static double
appraise_listed(void *arg, uint32 item, double needed)
{
	const CommonAnswers *common = arg;

	return measure_gain(common->measure, common->first_ball + item);
}

/* The first remaining one of greatest gain, without its origins; or NULL. */
const PlacedAnswer *
common_best(CommonAnswers *common, double *gain)
{
	uint32 item = lazy_queue_best(&common->queue, 0, common->list.count,
								  appraise_listed, common);

	if (item == NO_ID)
		return NULL;
	*gain = lazy_queue_bounds(&common->queue)[item];
	return &common->list.items[item];
}

void
common_drop(CommonAnswers *common, const Row *row)
{
	uint32 item = row_set_find(common->numbers, row);

	if (item != NO_ID)
		lazy_queue_set(&common->queue, item, GONE);
}

/* For when gains have risen.  To "revive" brings back every answer too. */
void
common_reset(CommonAnswers *common, bool revive)
{
	double *bounds = lazy_queue_bounds(&common->queue);

	for (uint32 i = 0; i < common->list.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (revive || bounds[i] != GONE)
			bounds[i] = appraise_listed(common, i, 0);
	}
	lazy_queue_rebuild(&common->queue);
}
