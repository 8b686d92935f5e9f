/*
 * describe.h
 *		A join tree and its annotations, for people to read.
 */
#ifndef VOLDIV_DESCRIBE_H
#define VOLDIV_DESCRIBE_H

#include "join/source.h"

typedef struct AnnotatedTuple
{
	int node;
	int parent; /* or NONE */
	const char *source;
	Jsonb *values;
	double gain;
	double best;
} AnnotatedTuple;

/* Called in a memory context that lasts only for that tuple. */
typedef void (*AnnotationVisitor)(void *arg, const AnnotatedTuple *tuple);

extern double join_width(const JoinSource *source);
extern char *describe_tree(const JoinSource *source);
extern void describe_annotations(const JoinSource *source,
								 AnnotationVisitor visit, void *arg);

#endif
