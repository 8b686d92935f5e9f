/*
 * point_reader.h
 *		Reading the columns of a row as a point.
 */
#ifndef VOLDIV_POINT_READER_H
#define VOLDIV_POINT_READER_H

#include "core/rows/columns.h"
#include "measure/points/points.h"

/* Any number of readers can share a layout. */
typedef struct PointLayout PointLayout;

typedef struct PointReader
{
	const PointLayout *layout;
	Arena *arena;
	int *lengths; /* coordinates in each column; -1 until one is seen */
	int32 *srids; /* of each column's points, once one is seen */
	Points points;
} PointReader;

extern PointLayout *point_layout_create(const Columns *columns,
										const int *chosen, int count,
										double scale, Arena *arena);
extern PointLayout *point_layout_create_unscaled(const Columns *columns,
												 const int *chosen, int count,
												 Arena *arena);
extern void point_reader_init(PointReader *reader, const PointLayout *layout,
							  Arena *arena);
extern PointId point_reader_add(PointReader *reader, const Row *row);

#endif
