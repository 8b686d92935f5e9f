/*
 * volume.h
 *		The volume of all the answers of a join.
 */
#ifndef VOLDIV_JOIN_VOLUME_H
#define VOLDIV_JOIN_VOLUME_H

#include "join/search/gains.h"

extern bool join_volume_is_exact(const Gains *gains);
extern double join_volume(const Gains *gains);
extern double join_volume_bound(const Gains *gains);

#endif
