/*
 * input.h
 *		Reading text that may not be a value of the type.
 */
#ifndef VOLDIV_INPUT_H
#define VOLDIV_INPUT_H

extern bool input_may_run_user_code(Oid type);
extern bool try_input(Oid type, const char *text, Datum *value);

#endif
