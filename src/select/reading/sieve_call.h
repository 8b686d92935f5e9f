/*
 * sieve_call.h
 *		A sieve as the constant argument of volume_sieve().
 */
#ifndef VOLDIV_SIEVE_CALL_H
#define VOLDIV_SIEVE_CALL_H

#include "utils/array.h"

#include "select/reading/sieve.h"

/* What the constant comes to in the process that tests the rows. */
typedef struct SieveCall
{
	Sieve *sieve; /* NULL if every row must pass */
	uint64 place;
	Row row;	  /* to fill in and test */
	int *columns; /* of the row, for each argument after the constant */
} SieveCall;

extern bool *measured_columns(const Binding *binding);
extern bool sieve_call_suits(const Binding *binding);
extern bool sieve_call_is_portable(const Binding *binding);
extern ArrayType *sieve_call_write(const Binding *binding, const Course *course,
								   uint64 place);
extern SieveCall *sieve_call_read(ArrayType *constant, const List *arguments,
								  Arena *arena);

#endif
