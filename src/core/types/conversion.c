/*
 * conversion.c
 *		Casts of single values, as the parser would resolve them.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "utils/lsyscache.h"

#include "core/types/conversion.h"

/* Returns false if there is no such cast. */
bool
conversion_init(Conversion *conversion, Oid from, Oid to, int32 typmod,
				CoercionContext allowed)
{
	CaseTestExpr *input;
	Node *cast;

	*conversion = (Conversion){0};
	if (from == to && typmod < 0)
		return true;

	/* The parser can take an anonymous record apart only in a ROW(). */
	if (from == RECORDOID)
		return false;

	input = makeNode(CaseTestExpr);
	input->typeId = from;
	input->typeMod = -1;
	input->collation = get_typcollation(from);
	cast = coerce_to_target_type(NULL, (Node *) input, from, to, typmod,
								 allowed, COERCE_IMPLICIT_CAST, -1);
	if (cast == NULL)
		return false;

	assign_expr_collations(NULL, cast);
	conversion->cast = ExecInitExpr(expression_planner((Expr *) cast), NULL);
	conversion->context = CreateStandaloneExprContext();
	return true;
}

/* The result is allocated in the current memory context. */
Datum
conversion_apply(const Conversion *conversion, Datum value, bool *isnull)
{
	if (conversion->cast == NULL)
		return value;
	conversion->context->caseValue_datum = value;
	conversion->context->caseValue_isNull = *isnull;
	return ExecEvalExpr(conversion->cast, conversion->context, isnull);
}
