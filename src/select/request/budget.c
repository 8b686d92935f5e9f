/*
 * budget.c
 *		The options cost and budget.
 *
 * Prices of 0.10 and 0.20 must fit a budget of 0.30, which in doubles they do
 * not.  So every amount is taken as the decimal that it prints as, and counted
 * in units of the budget's 18th digit.  Should any have finer digits than that,
 * a cost is rounded up and the budget down, and so it is never exceeded.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "core/sum.h"
#include "measure/term/number.h"
#include "select/request/budget.h"

#define BUDGET_DIGITS 18

/* More than any budget, yet the sum of two fits an int64. */
#define UNAFFORDABLE INT64CONST(1000000000000000000)

/* The number 0.<digits> * 10^exponent. */
typedef struct Decimal
{
	const char *digits; /* from the first that is not 0; may hold a point */
	int exponent;
} Decimal;

#define ST_SORT sort_bargains
#define ST_ELEMENT_TYPE Bargain
#define ST_COMPARE(a, b) compare_bargains(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE

static inline int
compare_bargains(const Bargain *a, const Bargain *b)
{
	double a_rate = gain_per_cost(a->gain, a->cost);
	double b_rate = gain_per_cost(b->gain, b->cost);

	return (a_rate < b_rate) - (a_rate > b_rate);
}

#include "lib/sort_template.h"

#define ST_SORT sort_costs
#define ST_ELEMENT_TYPE int64
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* A finite number, as in 12.50 or 1.25e+01, whatever extra_float_digits is. */
static char *
print_number(Oid type, Datum value)
{
	switch (type)
	{
		case NUMERICOID:
			return DatumGetCString(DirectFunctionCall1(numeric_out, value));
		case FLOAT4OID:
			return float_to_shortest_decimal(DatumGetFloat4(value));
		case INT8OID:
			return DatumGetCString(DirectFunctionCall1(int8out, value));
		default:
			return double_to_shortest_decimal(number_to_double(type, value));
	}
}

static Decimal
read_decimal(Oid type, Datum value)
{
	char *text = print_number(type, value);
	char *mark = strchr(text, 'e');
	Decimal number = {text, 0};

	if (mark != NULL)
	{
		number.exponent = pg_strtoint32(mark + 1);
		*mark = '\0';
	}
	number.exponent += (int) strcspn(text, ".");
	for (; *number.digits != '\0' && strchr("-0.", *number.digits);
		 number.digits++)
		number.exponent -= *number.digits != '.';
	return number;
}

/* How many times 10^unit goes into the number, up to UNAFFORDABLE. */
static int64
count_units(Decimal number, int unit, bool round_up)
{
	const char *digit = number.digits;
	int64 units = 0;

	if (*digit == '\0')
		return 0;
	if (number.exponent - unit > BUDGET_DIGITS)
		return UNAFFORDABLE;
	for (int place = number.exponent; place > unit; place--)
	{
		digit += *digit == '.';
		units = units * 10 + (*digit == '\0' ? 0 : *digit++ - '0');
	}
	return units + (round_up && strpbrk(digit, "123456789") != NULL);
}

/* "hint" is for a cost that is null. */
static int64
read_cost(const Columns *columns, int column, const Row *row, int unit,
		  const char *hint)
{
	if (row->nulls[column])
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("cost must not be null, but column \"%s\" holds a null",
					   column_name(columns, column)),
				errhint("%s", hint));
	read_amount(columns, column, row->values[column], "cost");
	return count_units(
		read_decimal(columns->types[column].oid, row->values[column]), unit,
		true);
}

/* Read every cost, so that a bad one is an error whatever is picked. */
Budget *
budget_create(const BudgetSpec *spec, ScanSource *scan, const Given *given,
			  Arena *arena)
{
	const Columns *columns = scan->source.measure->binding->columns;
	Budget *budget = arena_new(arena, Budget);
	MemoryContext scratch = scratch_context_create(arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Decimal amount = read_decimal(NUMERICOID, NumericGetDatum(spec->amount));
	int unit = amount.exponent - BUDGET_DIGITS;

	budget->left = count_units(amount, unit, false);
	budget->nrows = scan->nrows;
	budget->costs = arena_array(arena, int64, scan->nrows);
	for (uint32 i = 0; i < scan->nrows; i++)
	{
		CHECK_FOR_INTERRUPTS();
		budget->costs[i] =
			read_cost(columns, spec->column, scan_fetch(scan, i), unit,
					  "Filter such rows out, or use coalesce() in the query.");
		MemoryContextReset(scratch);
	}
	for (uint32 i = 0; given != NULL && i < given->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		budget->left -= read_cost(
			columns, spec->column, &given->rows[i], unit,
			"Given answers count against the budget, so each needs its cost.");
		budget->left = Max(budget->left, -1);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return budget;
}

/* How many of the cheapest rows the budget pays for. */
uint32
budget_most_answers(const Budget *budget, Arena *arena)
{
	int64 *costs = arena_array(arena, int64, budget->nrows);
	int64 left = budget->left;
	uint32 count = 0;

	memcpy(costs, budget->costs, budget->nrows * sizeof(int64));
	sort_costs(costs, budget->nrows);
	while (count < budget->nrows && costs[count] <= left)
		left -= costs[count++];
	pfree(costs);
	return count;
}

/*
 * The greatest sum of gains that "left" would buy if a part of an answer could
 * be had for that part of its cost.  The array is reordered.
 */
double
budget_most_gain(Bargain *bargains, uint32 count, int64 left)
{
	Sum gain = {0};

	sort_bargains(bargains, count);
	for (uint32 i = 0; i < count && left >= 0; i++)
	{
		const Bargain *next = &bargains[i];

		sum_add(&gain, next->cost <= left
						   ? next->gain
						   : next->gain * ((double) left / next->cost));
		left -= next->cost;
	}
	return sum_value(&gain);
}
