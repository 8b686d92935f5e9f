/*
 * number_type.h
 *		The built-in types of numbers and times, and their values as float8.
 */
#ifndef VOLDIV_NUMBER_TYPE_H
#define VOLDIV_NUMBER_TYPE_H

extern bool is_integer_type(Oid type);
extern bool is_number_type(Oid type);
extern bool is_time_type(Oid type);
extern bool sorts_as_double(Oid type);
extern double number_to_double(Oid type, Datum value);

#endif
