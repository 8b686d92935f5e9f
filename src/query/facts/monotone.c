/*
 * monotone.c
 *		The range of a numeric expression, and how it follows one of its parts.
 *
 * A formula is a chain of operations, each of one operand and perhaps a
 * constant: greatest(0, 1 - d) is "subtract from 1", then "at least 0".  Only
 * the built-ins that are listed here count as operations.  Each is monotone,
 * and rounding keeps it so.  It therefore takes the ends of its operand's range
 * to those of its own.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "core/types/number_type.h"
#include "query/facts/monotone.h"

/* We compute in float8.  A cast from real to numeric keeps only six digits. */
#define ROUNDING_ERROR 1e-5

/* Beyond this, a float8 does not hold every integer. */
#define MAX_CONSTANT 0x1p53

/* Of the operand x and the constant c. */
typedef enum OperationKind
{
	NO_OPERATION,
	X_PLUS_C,
	C_MINUS_X,
	X_TIMES_C,
	X_OVER_C,
	C_OVER_X,
	X_TO_THE_C,
	C_TO_THE_X,
	EXP_X,
	LN_X,
	ROUND_X, /* to a neighbouring integer, or more finely */
	AT_LEAST_C,
	AT_MOST_C,
	C_IF_NULL
} OperationKind;

typedef struct Operation
{
	OperationKind kind;
	Node *operand;
	double constant;
	Oid type; /* of the result */
} Operation;

static const NumberRange any_number = {-INFINITY, INFINITY, true, true};

/* Those of pgvector, pg_trgm, cube, btree_gist and PostGIS. */
static const char *const distance_functions[] = {"cosine_distance",
												 "hamming_distance",
												 "jaccard_distance",
												 "l1_distance",
												 "l2_distance",
												 "similarity_dist",
												 "cube_distance",
												 "distance_chebyshev",
												 "distance_taxicab",
												 "float4_dist",
												 "float8_dist",
												 "int2_dist",
												 "int4_dist",
												 "int8_dist",
												 "geography_distance_knn",
												 "geometry_distance_centroid",
												 "st_distance"};

static Oid
base_type_of(const Node *expr)
{
	return getBaseType(exprType(expr));
}

static bool
read_constant(Node *expr, double *value)
{
	const Const *constant = (Const *) strip_relabeling(expr);

	if (!IsA(constant, Const) || constant->constisnull ||
		!is_number_type(base_type_of(expr)))
		return false;
	*value = number_to_double(base_type_of(expr), constant->constvalue);
	return fabs(*value) < MAX_CONSTANT;
}

static Operation
make_operation(OperationKind kind, Node *operand, double constant)
{
	return (Operation){.kind = kind, .operand = operand, .constant = constant};
}

/* Of two arguments.  The kind depends on which one is the constant. */
static Operation
binary(const List *args, OperationKind if_second, OperationKind if_first)
{
	double constant;

	if (list_length(args) == 2 && read_constant(lsecond(args), &constant))
		return make_operation(if_second, linitial(args), constant);
	if (list_length(args) == 2 && read_constant(linitial(args), &constant))
		return make_operation(if_first, lsecond(args), constant);
	return (Operation){.kind = NO_OPERATION};
}

static Operation
operator_operation(const char *name, const List *args)
{
	Operation operation = {.kind = NO_OPERATION};

	if (strcmp(name, "-") == 0 && list_length(args) == 1)
		operation = make_operation(C_MINUS_X, linitial(args), 0);
	else if (strcmp(name, "-") == 0)
	{
		operation = binary(args, X_PLUS_C, C_MINUS_X);
		if (operation.kind == X_PLUS_C)
			operation.constant = -operation.constant;
	}
	else if (strcmp(name, "+") == 0)
		operation = binary(args, X_PLUS_C, X_PLUS_C);
	else if (strcmp(name, "*") == 0)
		operation = binary(args, X_TIMES_C, X_TIMES_C);
	else if (strcmp(name, "/") == 0)
		operation = binary(args, X_OVER_C, C_OVER_X);
	else if (strcmp(name, "^") == 0)
		operation = binary(args, X_TO_THE_C, C_TO_THE_X);
	return operation;
}

/* The scale in the type modifier of a numeric is a signed field of 11 bits. */
static bool
has_negative_scale(int32 typmod)
{
	return typmod >= VARHDRSZ && ((typmod - VARHDRSZ) & 0x400) != 0;
}

static Operation
function_operation(const FuncExpr *call)
{
	Node *first = call->args != NIL ? linitial(call->args) : NULL;
	double digits;

	switch (call->funcid)
	{
		case F_FLOAT8_FLOAT4:
		case F_FLOAT8_INT2:
		case F_FLOAT8_INT4:
		case F_FLOAT8_INT8:
		case F_FLOAT8_NUMERIC:
		case F_FLOAT4_FLOAT8:
		case F_FLOAT4_INT2:
		case F_FLOAT4_INT4:
		case F_FLOAT4_INT8:
		case F_FLOAT4_NUMERIC:
		case F_NUMERIC_FLOAT4:
		case F_NUMERIC_FLOAT8:
		case F_NUMERIC_INT2:
		case F_NUMERIC_INT4:
		case F_NUMERIC_INT8:
		case F_INT4_INT2:
		case F_INT4_INT8:
		case F_INT8_INT2:
		case F_INT8_INT4:
			return make_operation(X_PLUS_C, first, 0);
		case F_INT4_FLOAT4:
		case F_INT4_FLOAT8:
		case F_INT4_NUMERIC:
		case F_INT8_FLOAT4:
		case F_INT8_FLOAT8:
		case F_INT8_NUMERIC:
		case F_CEIL_FLOAT8:
		case F_CEIL_NUMERIC:
		case F_FLOOR_FLOAT8:
		case F_FLOOR_NUMERIC:
		case F_ROUND_FLOAT8:
			return make_operation(ROUND_X, first, 0);
		case F_ROUND_NUMERIC_INT4:
			if (read_constant(lsecond(call->args), &digits) && digits >= 0)
				return make_operation(ROUND_X, first, 0);
			break;
		case F_NUMERIC_NUMERIC_INT4:
			if (exprIsLengthCoercion((const Node *) call, NULL) &&
				!has_negative_scale(exprTypmod((const Node *) call)))
				return make_operation(ROUND_X, first, 0);
			break;
		case F_EXP_FLOAT8:
		case F_EXP_NUMERIC:
			return make_operation(EXP_X, first, 0);
		case F_LN_FLOAT8:
		case F_LN_NUMERIC:
			return make_operation(LN_X, first, 0);
		case F_SQRT_FLOAT8:
		case F_SQRT_NUMERIC:
			return make_operation(X_TO_THE_C, first, 0.5);
		case F_POWER_FLOAT8_FLOAT8:
		case F_POWER_NUMERIC_NUMERIC:
			return binary(call->args, X_TO_THE_C, C_TO_THE_X);
		default:
			break;
	}
	return (Operation){.kind = NO_OPERATION};
}

static bool
is_built_in(Oid object)
{
	return object < FirstGenbkiObjectId;
}

/* The last operation of an expression. */
static Operation
operation_of(Node *expr)
{
	Operation operation = {.kind = NO_OPERATION};

	if (IsA(expr, OpExpr) && is_built_in(((OpExpr *) expr)->opno))
		operation = operator_operation(get_opname(((OpExpr *) expr)->opno),
									   ((OpExpr *) expr)->args);
	else if (IsA(expr, FuncExpr))
		operation = function_operation((FuncExpr *) expr);
	else if (IsA(expr, CoalesceExpr))
		operation =
			binary(((CoalesceExpr *) expr)->args, C_IF_NULL, NO_OPERATION);
	else if (IsA(expr, MinMaxExpr))
	{
		const MinMaxExpr *call = (MinMaxExpr *) expr;
		OperationKind kind = call->op == IS_GREATEST ? AT_LEAST_C : AT_MOST_C;

		operation = binary(call->args, kind, kind);
	}

	operation.type = base_type_of(expr);
	if (operation.kind != NO_OPERATION &&
		(!is_number_type(operation.type) ||
		 !is_number_type(base_type_of(operation.operand))))
		operation.kind = NO_OPERATION;
	return operation;
}

static int
sign_of(double value)
{
	return (value > 0) - (value < 0);
}

/* The trend of an operation whose operand is in this range. */
static Trend
operation_trend(const Operation *operation, NumberRange x)
{
	double c = operation->constant;
	double nearest = Min(fabs(x.low), fabs(x.high));
	Trend trend = {0, INFINITY};

	switch (operation->kind)
	{
		case X_PLUS_C:
		case AT_LEAST_C:
		case AT_MOST_C:
		case C_IF_NULL:
			return (Trend){1, 1};
		case C_MINUS_X:
			return (Trend){-1, 1};
		case X_TIMES_C:
			return (Trend){sign_of(c), fabs(c)};
		case X_OVER_C:
			trend.sign = sign_of(c);
			if (c != 0 && !is_integer_type(operation->type))
				trend.steepness = 1 / fabs(c);
			break;
		case C_OVER_X:
			if (x.low >= 0 || x.high < 0)
				trend.sign = -sign_of(c);
			if (nearest > 0 && !is_integer_type(operation->type))
				trend.steepness = fabs(c) / (nearest * nearest);
			break;
		case X_TO_THE_C:
			if (c > 0 && (x.low >= 0 || c == 0.5))
				trend.sign = 1;
			break;
		case C_TO_THE_X:
			if (c > 0)
				trend.sign = sign_of(c - 1);
			break;
		case EXP_X:
			return (Trend){1, exp(x.high)};
		case LN_X:
		case ROUND_X:
			trend.sign = 1;
			break;
		case NO_OPERATION:
			break;
	}
	return trend;
}

/* Where the server would raise an error, this gives the limit. */
static double
apply(const Operation *operation, double x)
{
	double c = operation->constant;

	switch (operation->kind)
	{
		case X_PLUS_C:
			return x + c;
		case C_MINUS_X:
			return c - x;
		case X_TIMES_C:
			return x * c;
		case X_OVER_C:
			return x / c;
		case C_OVER_X:
			return x == 0 ? copysign(INFINITY, c) : c / x;
		case X_TO_THE_C:
			return pow(Max(x, 0), c);
		case C_TO_THE_X:
			return pow(c, x);
		case EXP_X:
			return exp(x);
		case LN_X:
			return x > 0 ? log(x) : -INFINITY;
		case AT_LEAST_C:
			return Max(x, c);
		case AT_MOST_C:
			return Min(x, c);
		case ROUND_X:
		case C_IF_NULL:
		case NO_OPERATION:
			break;
	}
	return x;
}

/* Widen what apply() gave to hold what the operation's own type gives. */
static void
allow_for_rounding(const Operation *operation, NumberRange *range)
{
	if (operation->kind == AT_LEAST_C || operation->kind == AT_MOST_C ||
		operation->kind == C_IF_NULL)
		return;
	if (operation->kind == ROUND_X || is_integer_type(operation->type))
	{
		range->low = floor(range->low);
		range->high = ceil(range->high);
	}
	else if (operation->type != FLOAT8OID)
	{
		range->low *= 1 - sign_of(range->low) * ROUNDING_ERROR;
		range->high *= 1 + sign_of(range->high) * ROUNDING_ERROR;
	}
}

/* GREATEST and LEAST ignore NULL, and take NaN for the largest number. */
static NumberRange
operation_range(const Operation *operation, NumberRange x)
{
	OperationKind kind = operation->kind;
	NumberRange range = x;

	if (operation_trend(operation, x).sign == 0)
		return any_number;
	if (x.low <= x.high)
	{
		range.low = Min(apply(operation, x.low), apply(operation, x.high));
		range.high = Max(apply(operation, x.low), apply(operation, x.high));
		allow_for_rounding(operation, &range);
	}

	if (kind == AT_LEAST_C || kind == AT_MOST_C || kind == C_IF_NULL)
		range.has_null = false;
	if (kind == AT_MOST_C)
		range.has_nan = false;
	if (range.has_null != x.has_null || range.has_nan != x.has_nan)
	{
		range.low = Min(range.low, operation->constant);
		range.high = Max(range.high, operation->constant);
	}
	return range;
}

/* Only a superuser can write a function in C, so its name can be believed. */
static bool
is_distance_function(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc form;
	bool found = false;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	form = (Form_pg_proc) GETSTRUCT(tuple);
	for (size_t i = 0; !found && i < lengthof(distance_functions); i++)
		found = form->prolang == ClanguageId &&
				strcmp(NameStr(form->proname), distance_functions[i]) == 0;
	ReleaseSysCache(tuple);
	return found;
}

static bool
is_never_negative(const Node *expr)
{
	if (IsA(expr, OpExpr))
	{
		Oid opno = ((const OpExpr *) expr)->opno;

		return is_built_in(opno) ? strcmp(get_opname(opno), "<->") == 0
								 : is_distance_function(get_opcode(opno));
	}
	if (IsA(expr, FuncExpr))
	{
		Oid function = ((const FuncExpr *) expr)->funcid;

		return is_built_in(function)
				   ? strcmp(get_func_name(function), "abs") == 0
				   : is_distance_function(function);
	}
	return false;
}

/* Narrow the range if the condition compares "expr" with a constant. */
static void
narrow(NumberRange *range, Node *expr, const OpExpr *condition)
{
	Oid family;
	int strategy;
	double bound;

	if (!IsA(condition, OpExpr) || list_length(condition->args) != 2)
		return;
	for (int side = 0; side < 2; side++)
	{
		if (!equal(strip_relabeling(list_nth(condition->args, side)),
				   strip_relabeling(expr)) ||
			!read_constant(list_nth(condition->args, 1 - side), &bound))
			continue;

		family = lookup_type_cache(base_type_of(expr), TYPECACHE_BTREE_OPFAMILY)
					 ->btree_opf;
		strategy = get_op_opfamily_strategy(
			side == 0 ? condition->opno : get_commutator(condition->opno),
			family);
		if (strategy >= BTEqualStrategyNumber)
			range->low = Max(range->low, bound);
		if (strategy != InvalidStrategy && strategy <= BTEqualStrategyNumber)
		{
			range->high = Min(range->high, bound);
			range->has_nan = false;
		}
	}
}

/*
 * The range of an expanded expression of a numeric type, in the rows where
 * "part" is in "range".  The part may be NULL.
 */
NumberRange
formula_range_given(Outline *outline, Node *expr, Node *part, NumberRange range)
{
	Node *bare = strip_relabeling(expr);
	Operation operation = operation_of(bare);
	NumberRange result = any_number;
	double constant;
	ListCell *cell;

	check_stack_depth();
	if (part != NULL && equal(bare, strip_relabeling(part)))
		return range;
	if (read_constant(expr, &constant))
		return (NumberRange){.low = constant, .high = constant};

	if (operation.kind != NO_OPERATION)
		result = operation_range(
			&operation,
			formula_range_given(outline, operation.operand, part, range));
	else if (is_never_negative(bare))
		result.low = 0;

	if (is_integer_type(base_type_of(expr)))
		result.has_nan = false;
	foreach(cell, outline_conditions(outline))
		narrow(&result, expr, lfirst(cell));
	return result;
}

NumberRange
formula_range(Outline *outline, Node *expr)
{
	return formula_range_given(outline, expr, NULL, any_number);
}

/* Both are expanded expressions of numeric types. */
Trend
formula_trend(Outline *outline, Node *expr, Node *part)
{
	Trend trend = {1, 1};

	while (trend.sign != 0 &&
		   !equal(strip_relabeling(expr), strip_relabeling(part)))
	{
		Operation operation = operation_of(strip_relabeling(expr));
		Trend last;

		CHECK_FOR_INTERRUPTS();
		if (operation.kind == NO_OPERATION)
			return (Trend){0};
		expr = operation.operand;
		last = operation_trend(&operation, formula_range(outline, expr));
		trend.sign *= last.sign;
		trend.steepness *= last.steepness;
	}
	return trend;
}
