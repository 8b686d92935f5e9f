/*
 * unread.h
 *		The most that a row can gain, before it has been read.
 */
#ifndef VOLDIV_UNREAD_H
#define VOLDIV_UNREAD_H

#include "measure/term/lexicon.h"

/* What is known of the rows that a query has yet to return. */
typedef struct Unread
{
	uint64 nread; /* rows that came before them */

	/* None has more in this numeric column.  Not negative; may be infinite. */
	double (*greatest)(struct Unread *unread, int column);

	/* None has more members in this set-valued column.  May be infinite. */
	double (*most_members)(struct Unread *unread, int column);

	/*
	 * List every value but NULL that they can have in the column, and return
	 * how many; -1 if that is unknown or more than "max_values".  The first
	 * call for a column may search an index.
	 */
	int (*list_values)(struct Unread *unread, int column, const Datum **values);
	int max_values;
} Unread;

extern double lexicon_ceiling(ValueCoverage *values, int lexicon);
extern double column_ceiling(ValueCoverage *values, int lexicon, int column,
							 Unread *unread);

/* A Kind's "unread_gain", for a lexicon and one thing for each column. */
extern double values_unread_gain(Term *term, Unread *unread);

#endif
