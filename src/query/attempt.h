/*
 * attempt.h
 *		Work that may be given up part way.
 */
#ifndef VOLDIV_ATTEMPT_H
#define VOLDIV_ATTEMPT_H

typedef struct Attempt
{
	void (*work)(void *arg);
	bool (*tolerates)(void *arg, const ErrorData *error);
	void *arg;
} Attempt;

extern ErrorData *attempt_run(Attempt attempt);
extern bool error_could_be_about_a_row(const ErrorData *error);

#endif
