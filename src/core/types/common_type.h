/*
 * common_type.h
 *		A type in which the values of two others can be compared.
 */
#ifndef VOLDIV_COMMON_TYPE_H
#define VOLDIV_COMMON_TYPE_H

extern Oid common_type(Oid a, Oid b);
extern Datum float_to_numeric(Oid type, Datum value);

#endif
