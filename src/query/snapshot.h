/*
 * snapshot.h
 *		The one snapshot on which a call reads its tables.
 */
#ifndef VOLDIV_SNAPSHOT_H
#define VOLDIV_SNAPSHOT_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

extern TimestampTz last_lock_wait(void);
extern bool snapshot_can_advance(void);
extern bool snapshot_predates_tables(const List *tables);
extern void snapshot_push_latest(void);

#endif
