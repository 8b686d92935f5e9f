/*
 * source.h
 *		Where answers come from: scanned rows, or a join that is not computed.
 *
 * A source answers one question, the paper's CQNext: which remaining answer
 * gains most?  Whoever asks covers the answers in the source's measure.
 */
#ifndef VOLDIV_SOURCE_H
#define VOLDIV_SOURCE_H

#include "measure/measure.h"

typedef struct Answer
{
	Row row;
	BallId ball; /* in the source's measure */
	double gain;
} Answer;

typedef struct Source
{
	const struct SourceOps *ops;
	Measure *measure;
} Source;

typedef void (*ValueVisitor)(void *arg, Datum value, bool isnull);
typedef void (*AnswerVisitor)(void *arg, const Row *row);

/*
 * A pattern has a label for each column, and fits the answers whose values have
 * those labels.  "label" gets the visitor's argument, and may return NO_ID.
 */
typedef struct Patterns
{
	uint32 (*label)(void *arg, int column, Datum value, bool isnull);
	uint32 *labels; /* by pattern, then column */
	uint32 count;
} Patterns;

/* Any of these may leak into the current memory context. */
typedef struct SourceOps
{
	/*
	 * Offer a remaining answer of greatest gain; false if none remains.  Which
	 * of several depends only on what is covered, dropped and banned.  The row
	 * is valid until the next call.  It may equal one that was dropped before.
	 */
	bool (*best)(Source *source, Answer *answer);

	/* Do not offer this one again.  It need not have come from "best". */
	void (*drop)(Source *source, const Answer *answer);

	/*
	 * Optional: the caller will drop every answer that has this value, so the
	 * source may do that for all of them at once.
	 */
	void (*ban)(Source *source, int column, Datum value);

	/* Call this after uncovering anything, since gains may have risen. */
	void (*refresh)(Source *source);

	/* The same, and every answer that was dropped or banned remains again. */
	void (*restart)(Source *source);

	/* Set the row's origins, which are none if it is not an answer. */
	void (*trace)(Source *source, Row *row);

	/* Show at least every value that the column has in an answer. */
	void (*visit_column)(Source *source, int column, ValueVisitor visit,
						 void *arg);

	/* Optional: show every answer, perhaps repeatedly, in the query's order. */
	void (*visit_answers)(Source *source, AnswerVisitor visit, void *arg);

	/* For a source without that: show the answers that fit some pattern. */
	void (*visit_matches)(Source *source, const Patterns *patterns,
						  AnswerVisitor visit, void *arg);

	/*
	 * Optional: at least the volume of all the answers, or infinity if finding
	 * that out is not cheap.  It leaves coverage as it is.
	 */
	double (*total_volume)(Source *source);

	/* Is that also at least their volume together with what is covered? */
	bool total_includes_covered;
} SourceOps;

extern void source_visit_column(Source *source, int column,
								ValueVisitor visitor, void *arg);

#endif
