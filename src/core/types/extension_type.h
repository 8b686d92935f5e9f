/*
 * extension_type.h
 *		Recognizing the types of other extensions.
 */
#ifndef VOLDIV_EXTENSION_TYPE_H
#define VOLDIV_EXTENSION_TYPE_H

extern bool is_extension_type(Oid type, const char *extension,
							  const char *name);

#endif
