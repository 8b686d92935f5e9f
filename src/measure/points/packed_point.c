/*
 * packed_point.c
 *		Points of types that are not plain arrays of numbers.
 *
 * These are bit strings, pgvector's sparsevec, and PostGIS's geometry and
 * geography.  Each is read from its binary form for clients, which unlike the
 * stored one is a public interface.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "core/types/extension_type.h"
#include "measure/points/packed_point.h"
#include "measure/points/points.h"

/* The type word of extended well-known binary. */
#define WKB_POINT 1
#define WKB_HAS_Z 0x80000000U
#define WKB_HAS_M 0x40000000U
#define WKB_HAS_SRID 0x20000000U

/* In meters: the mean radius of WGS 84, which is also PostGIS's sphere. */
#define EARTH_RADIUS 6371008.771415059

struct Unpacker
{
	Unpacked (*unpack)(StringInfo bytes, const char *column);
	FmgrInfo send;
	const char *column;
};

static Unpacked
origin_of_length(int length)
{
	Unpacked point = {.length = length};

	if (length <= MAX_DIMENSIONS)
		point.coordinates = palloc0(length * sizeof(double));
	return point;
}

/* The length, then the bits from the highest of each byte down. */
static Unpacked
unpack_bits(StringInfo bytes, const char *column)
{
	Unpacked point = origin_of_length((int) pq_getmsgint(bytes, 4));
	int byte = 0;

	for (int i = 0; point.coordinates != NULL && i < point.length; i++)
	{
		if (i % BITS_PER_BYTE == 0)
			byte = pq_getmsgbyte(bytes);
		point.coordinates[i] = (byte << i % BITS_PER_BYTE & HIGHBIT) != 0;
	}
	return point;
}

/* The length, a count, a spare word, that many positions, and their values. */
static Unpacked
unpack_sparse(StringInfo bytes, const char *column)
{
	Unpacked point = origin_of_length((int) pq_getmsgint(bytes, 4));
	int count = (int) pq_getmsgint(bytes, 4);
	StringInfoData positions;

	pq_getmsgint(bytes, 4);
	positions = *bytes;
	pq_getmsgbytes(bytes, count * (int) sizeof(int32));
	for (int i = 0; point.coordinates != NULL && i < count; i++)
	{
		uint32 position = pq_getmsgint(&positions, 4);

		if (position >= (uint32) point.length)
			elog(ERROR, "sparsevec has position %u of %d", position,
				 point.length);
		point.coordinates[position] = pq_getmsgfloat4(bytes);
	}
	return point;
}

static uint64
get_word(StringInfo bytes, int size, bool is_little_endian)
{
	const uint8 *data = (const uint8 *) pq_getmsgbytes(bytes, size);
	uint64 word = 0;

	for (int i = 0; i < size; i++)
		word =
			word << BITS_PER_BYTE | data[is_little_endian ? size - 1 - i : i];
	return word;
}

/* The byte order, the type, perhaps an SRID, and x, y, perhaps z, perhaps m. */
static Unpacked
unpack_geometry(StringInfo bytes, const char *column)
{
	bool is_little_endian = pq_getmsgbyte(bytes) != 0;
	uint32 type = get_word(bytes, sizeof(uint32), is_little_endian);
	Unpacked point = origin_of_length(type & WKB_HAS_Z ? 3 : 2);

	if ((type & ~(WKB_HAS_Z | WKB_HAS_M | WKB_HAS_SRID)) != WKB_POINT)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("column \"%s\" holds a shape that is not a point", column),
			errhint("Select a point in its place, such as ST_Centroid(%s).",
					quote_identifier(column)));
	if (type & WKB_HAS_SRID)
		point.srid = (int32) get_word(bytes, sizeof(int32), is_little_endian);
	for (int i = 0; i < point.length; i++)
	{
		uint64 word = get_word(bytes, sizeof(double), is_little_endian);

		memcpy(&point.coordinates[i], &word, sizeof(double));
	}

	/* That is how POINT EMPTY is written. */
	point.is_empty = isnan(point.coordinates[0]) && isnan(point.coordinates[1]);
	return point;
}

/* Exact at right angles, so that a pole is one point at every longitude. */
static double
of_degrees(PGFunction function, double degrees)
{
	return DatumGetFloat8(
		DirectFunctionCall1(function, Float8GetDatum(degrees)));
}

/*
 * Longitude and latitude become a point in space, which has no seam and no
 * poles.  The chord between two is within 0.1% of the arc up to 980 km.
 */
static Unpacked
unpack_geography(StringInfo bytes, const char *column)
{
	Unpacked angles = unpack_geometry(bytes, column);
	Unpacked point;
	double from_axis;

	if (angles.is_empty)
		return angles;
	point = origin_of_length(3);
	point.srid = angles.srid;
	from_axis = EARTH_RADIUS * of_degrees(dcosd, angles.coordinates[1]);
	point.coordinates[0] = from_axis * of_degrees(dcosd, angles.coordinates[0]);
	point.coordinates[1] = from_axis * of_degrees(dsind, angles.coordinates[0]);
	point.coordinates[2] =
		EARTH_RADIUS * of_degrees(dsind, angles.coordinates[1]);
	return point;
}

/* NULL for any other type.  "column" is for messages, and must last. */
Unpacker *
unpacker_create(Oid type, const char *column)
{
	Unpacker unpacker = {.column = column};
	Oid send;
	bool is_varlena;

	if (type == BITOID || type == VARBITOID)
		unpacker.unpack = unpack_bits;
	else if (is_extension_type(type, "vector", "sparsevec"))
		unpacker.unpack = unpack_sparse;
	else if (is_extension_type(type, "postgis", "geometry"))
		unpacker.unpack = unpack_geometry;
	else if (is_extension_type(type, "postgis", "geography"))
		unpacker.unpack = unpack_geography;
	else
		return NULL;

	getTypeBinaryOutputInfo(type, &send, &is_varlena);
	fmgr_info(send, &unpacker.send);
	return memcpy(palloc(sizeof(Unpacker)), &unpacker, sizeof(Unpacker));
}

/* This leaks into the current memory context. */
Unpacked
unpack_point(Unpacker *unpacker, Datum value)
{
	bytea *sent = SendFunctionCall(&unpacker->send, value);
	StringInfoData bytes = {.data = VARDATA(sent),
							.len = (int) VARSIZE(sent) - VARHDRSZ};

	return unpacker->unpack(&bytes, unpacker->column);
}
