/*
 * edge_cover.h
 *		The fractional edge cover number of a set of vertices.
 */
#ifndef VOLDIV_EDGE_COVER_H
#define VOLDIV_EDGE_COVER_H

/* A bit for each vertex. */
typedef uint64 VertexSet;

#define MAX_VERTICES 64

extern double edge_cover_number(VertexSet vertices, const VertexSet *edges,
								int nedges);

#endif
