/*
 * survey.h
 *		What the rows of a scan hold, all taken together.
 */
#ifndef VOLDIV_SURVEY_H
#define VOLDIV_SURVEY_H

#include "select/source.h"

/* A ScanSource's visit_column and total_volume. */
extern void survey_column(Source *source, int column, ValueVisitor visit,
						  void *arg);
extern double survey_total_volume(Source *source);

#endif
