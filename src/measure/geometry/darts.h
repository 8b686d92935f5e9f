/*
 * darts.h
 *		The estimated volume of very many shapes in a few dimensions.
 */
#ifndef VOLDIV_DARTS_H
#define VOLDIV_DARTS_H

#include "measure/geometry/point_set.h"

extern bool darts_volume(const Shape *shape, PointSet *distinct, double effort,
						 double max_darts, double *volume);

#endif
