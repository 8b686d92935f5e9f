/*
 * contents.h
 *		What a value holds that a preview should show: its members or keys.
 */
#ifndef VOLDIV_CONTENTS_H
#define VOLDIV_CONTENTS_H

#include "core/types/conversion.h"
#include "core/types/members.h"

typedef struct ContainerType
{
	const ValueType *type;
	ValueType content; /* of what is shown; for a document, a hash */
	bool is_document;
	bool is_hstore;
	Conversion to_json; /* for an hstore */
} ContainerType;

extern bool container_type_init(ContainerType *container,
								const ValueType *type);
extern void visit_contents(const ContainerType *container, Datum value,
						   MemberVisitor visit, void *arg);

#endif
