/*
 * attributes.h
 *		A volume in the multi-attribute form of Nehring and Puppe.
 */
#ifndef VOLDIV_ATTRIBUTES_H
#define VOLDIV_ATTRIBUTES_H

#include "measure/measure.h"

typedef struct Attribute
{
	const BallId *members; /* in the order of the caller's balls */
	uint32 nmembers;
	double weight; /* more than 0 */
} Attribute;

extern void attributes_check(const Assignment *assignment);
extern Attribute *attributes_find(Measure *measure, const BallId *balls,
								  uint32 nballs, uint32 *count, Arena *arena);

#endif
