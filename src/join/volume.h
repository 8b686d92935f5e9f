/*
 * volume.h
 *		The volume of all the answers of a join.
 */
#ifndef VOLDIV_JOIN_VOLUME_H
#define VOLDIV_JOIN_VOLUME_H

#include "join/arm.h"

extern bool join_volume_is_exact(const Arm *arms, int narms);
extern double join_volume(const Arm *arms, int narms);
extern double join_volume_bound(const Arm *arms, int narms);

#endif
