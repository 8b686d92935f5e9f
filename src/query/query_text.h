/*
 * query_text.h
 *		Mending or explaining the usual slips in the text of a query.
 */
#ifndef VOLDIV_QUERY_TEXT_H
#define VOLDIV_QUERY_TEXT_H

extern const char *query_text_mend(const char *text);
extern const char *query_text_placeholder_hint(const char *text);
extern void query_text_explain_error(void *text);

#endif
