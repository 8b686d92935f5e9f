/*
 * monte_carlo.h
 *		The estimated volume of very many shapes in a few dimensions.
 */
#ifndef VOLDIV_MONTE_CARLO_H
#define VOLDIV_MONTE_CARLO_H

#include "measure/points/point_set.h"

extern bool monte_carlo_volume(const Shape *shape, PointSet *distinct,
							   double effort, double max_samples,
							   double *volume);

#endif
