/*
 * user_query.c
 *		The query that a user hands us as text: checked, analyzed, rewritten.
 *
 * Neither SPI's read-only mode nor the executor refuses everything that we
 * must, so the checks are all made here, before anything runs.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "parser/analyze.h"
#include "parser/parse_param.h"
#include "rewrite/rewriteHandler.h"
#include "tcop/tcopprot.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "core/arena.h"
#include "core/compat.h"
#include "query/query_text.h"
#include "query/snapshot.h"
#include "query/user_query.h"

#define READ_ONLY_HINT                                                         \
	"Pass one SELECT, WITH, VALUES or TABLE statement that only reads."

/* An error's position is in the user's query, not in the call around it. */
void
user_query_error_context(void *text)
{
	int position = geterrposition();

	if (position > 0)
	{
		errposition(0);
		internalerrposition(position);
		internalerrquery(text);
	}
	else
		errcontext("SQL statement \"%s\"", (const char *) text);
}

pg_noreturn static void
refuse(const char *what)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("%s is not allowed in the query", what),
			errhint(READ_ONLY_HINT));
}

static RawStmt *
parse_one_select(const char *text)
{
	List *statements = pg_parse_query(text);
	RawStmt *statement;

	if (statements == NIL)
		ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
				errmsg("the query is empty"), errhint(READ_ONLY_HINT));
	if (list_length(statements) > 1)
		ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
				errmsg("the query must be one statement, not %d",
					   list_length(statements)),
				errhint(READ_ONLY_HINT));

	statement = linitial_node(RawStmt, statements);
	if (!IsA(statement->stmt, SelectStmt))
		refuse(GetCommandTagName(CreateCommandTag(statement->stmt)));
	return statement;
}

static bool
find_highest_parameter(Node *node, int *highest)
{
	if (node == NULL)
		return false;
	if (IsA(node, ParamRef))
		*highest = Max(*highest, ((ParamRef *) node)->number);
	return raw_expression_tree_walker(node, find_highest_parameter, highest);
}

static void
check_parameter_count(const RawStmt *statement, const char *text, int nvalues)
{
	int nwanted = 0;
	const char *hint;

	find_highest_parameter(statement->stmt, &nwanted);
	if (nwanted == nvalues)
		return;
	hint = query_text_placeholder_hint(text);
	ereport(
		ERROR,
		errcode(nwanted > nvalues ? ERRCODE_UNDEFINED_PARAMETER
								  : ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg(
			"wrong number of parameters: the query takes %d, but params has %d",
			nwanted, nvalues),
		hint != NULL
			? errhint("%s", hint)
			: errhint("Pass one element of params for each of $1, $2, ..."));
}

/*
 * As the query implies them; text where it implies nothing.  Unlike
 * parse_analyze_varparams(), this lets a later use decide for an earlier one,
 * as in "$1 IS NULL OR c = $1".
 */
static Oid *
infer_parameter_types(RawStmt *statement, const char *text, int count)
{
	Oid *types = palloc0(count * sizeof(Oid));

	if (count > 0)
	{
		ParseState *state = make_parsestate(NULL);

		state->p_sourcetext = text;
		setup_parse_variable_parameters(state, &types, &count);
		transformTopLevelStmt(state, copyObject(statement));
		free_parsestate(state);
	}
	for (int i = 0; i < count; i++)
	{
		if (types[i] == InvalidOid || types[i] == UNKNOWNOID)
			types[i] = TEXTOID;
	}
	return types;
}

static void
parameter_error_context(void *number)
{
	errcontext("parameter $%d", *(int *) number);
}

static ParamListInfo
bind_parameters(const Datum *texts, const bool *nulls, const Oid *types,
				int count)
{
	ParamListInfo params = makeParamList(count);
	int number;
	ErrorContextCallback context = {error_context_stack,
									parameter_error_context, &number};

	error_context_stack = &context;
	for (int i = 0; i < count; i++)
	{
		Oid input;
		Oid ioparam;

		number = i + 1;
		getTypeInputInfo(types[i], &input, &ioparam);
		params->params[i] = (ParamExternData){
			.value = OidInputFunctionCall(
				input, nulls[i] ? NULL : TextDatumGetCString(texts[i]), ioparam,
				-1),
			.isnull = nulls[i],
			.pflags = PARAM_FLAG_CONST,
			.ptype = types[i]};
	}
	error_context_stack = context.previous;
	return params;
}

/* Refuse row locks at any depth, also in views, and collect the tables. */
static bool
check_locks_and_list_tables(Node *node, List **tables)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *rte = (RangeTblEntry *) node;

		if (rte->rtekind == RTE_RELATION && rte->relkind != RELKIND_VIEW)
			*tables = list_append_unique_oid(*tables, rte->relid);
		return false;
	}
	if (IsA(node, Query))
	{
		if (((Query *) node)->rowMarks != NIL)
			refuse("a row lock (FOR UPDATE or FOR SHARE)");
		return query_tree_walker((Query *) node, check_locks_and_list_tables,
								 tables, QTW_EXAMINE_RTES_BEFORE);
	}
	return expression_tree_walker(node, check_locks_and_list_tables, tables);
}

/* Might planning lock more tables: partitions, or those of an SQL function? */
static bool
planner_adds_tables(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		const RangeTblEntry *rte = (RangeTblEntry *) node;

		return rte->rtekind == RTE_RELATION && rte->inh &&
			   has_subclass(rte->relid);
	}
	if (IsA(node, RangeTblFunction))
	{
		const FuncExpr *call =
			(FuncExpr *) ((RangeTblFunction *) node)->funcexpr;

		if (IsA(call, FuncExpr) && call->funcid >= FirstNormalObjectId)
			return true;
	}
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, planner_adds_tables, NULL,
								 QTW_EXAMINE_RTES_BEFORE);
	return expression_tree_walker(node, planner_adds_tables, NULL);
}

/*
 * Take the locks that the plain query would, and then settle the snapshot for
 * all that the call runs.  "lock_wait" is last_lock_wait() before the analysis.
 */
static void
settle_snapshot(UserQuery *query, TimestampTz lock_wait)
{
	List *locked = query->tables;
	MemoryContext caller;

	if (!snapshot_can_advance())
		return;
	caller =
		MemoryContextSwitchTo(scratch_context_create(CurrentMemoryContext));
	if (planner_adds_tables((Node *) query->tree, NULL))
		locked = pg_plan_query(copyObject(query->tree), query->text, 0,
							   query->params)
					 ->relationOids;
	query->has_own_snapshot =
		last_lock_wait() != lock_wait || snapshot_predates_tables(locked);
	MemoryContextDelete(MemoryContextSwitchTo(caller));
	if (query->has_own_snapshot)
		snapshot_push_latest();
}

/*
 * "params" is an array of texts, or NULL.  From here until user_query_finish(),
 * the active snapshot is the one to run the query on.
 */
UserQuery *
user_query_prepare(const char *written, ArrayType *params)
{
	UserQuery *query = palloc0(sizeof(UserQuery));
	const char *text = query_text_mend(written);
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, text)};
	ErrorContextCallback hints = {&context, query_text_explain_error,
								  unconstify(char *, text)};
	TimestampTz lock_wait = last_lock_wait();
	RawStmt *statement;
	Query *analyzed;
	Datum *values = NULL;
	bool *nulls = NULL;
	Oid *types;
	int nvalues = 0;

	if (params != NULL && ARR_NDIM(params) > 1)
		ereport(
			ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
			errmsg("params must have one dimension, not %d", ARR_NDIM(params)),
			errhint(
				"Pass an array parameter as one quoted element, as in ARRAY['{1,2}']."));
	if (params != NULL)
		deconstruct_array(params, ARR_ELEMTYPE(params), -1, false, TYPALIGN_INT,
						  &values, &nulls, &nvalues);

	error_context_stack = &hints;
	statement = parse_one_select(text);
	check_parameter_count(statement, text, nvalues);
	types = infer_parameter_types(statement, text, nvalues);
	analyzed = parse_analyze_fixedparams(statement, text, types, nvalues, NULL);
	error_context_stack = &context;
	if (analyzed->commandType != CMD_SELECT)
		refuse("SELECT INTO");
	if (analyzed->hasModifyingCTE)
		refuse("a data-modifying statement in WITH");

	/* A SELECT is always rewritten to one SELECT. */
	query->tree = linitial_node(Query, pg_rewrite_query(analyzed));
	check_locks_and_list_tables((Node *) query->tree, &query->tables);
	if (nvalues > 0)
		query->params = bind_parameters(values, nulls, types, nvalues);
	query->text = text;
	settle_snapshot(query, lock_wait);
	error_context_stack = context.previous;

	query->columns =
		columns_create(ExecCleanTypeFromTL(query->tree->targetList));
	return query;
}

void
user_query_finish(const UserQuery *query)
{
	if (query->has_own_snapshot)
		PopActiveSnapshot();
}
