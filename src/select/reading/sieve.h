/*
 * sieve.h
 *		Could a row have changed the course of the greedy loop?
 */
#ifndef VOLDIV_SIEVE_H
#define VOLDIV_SIEVE_H

#include "select/reading/course.h"

typedef struct Sieve Sieve;

extern bool sieve_suits(const Binding *binding);
extern Sieve *sieve_create(const Binding *binding, const Course *course,
						   Arena *arena);
extern bool sieve_passes(Sieve *sieve, const Row *row, uint64 place);

#endif
