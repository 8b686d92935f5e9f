/*
 * prefetch.h
 *		A hint that memory will soon be read, where the compiler has one.
 */
#ifndef VOLDIV_PREFETCH_H
#define VOLDIV_PREFETCH_H

#ifdef __GNUC__
#define prefetch(address) __builtin_prefetch(address)
#else
#define prefetch(address) ((void) (address))
#endif

#endif
