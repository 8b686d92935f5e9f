/*
 * point_reader.c
 *		Reading the columns of a row as a point.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/geo_decls.h"
#include "utils/lsyscache.h"

#include "core/types/conversion.h"
#include "core/types/recast.h"
#include "measure/points/packed_point.h"
#include "measure/points/point_reader.h"
#include "measure/term/number.h"

/*
 * In radii or widths.  Coordinates below the first count as 0, so that points
 * that differ are never at distance 0; those above the second are refused.
 */
#define MIN_COORDINATE 1e-100
#define MAX_COORDINATE 1e300

typedef enum Format
{
	ONE_NUMBER,
	POINT_TYPE,
	NUMBER_ARRAY,
	PACKED
} Format;

typedef struct PointColumn
{
	int column;
	const char *name;
	Format format;
	Oid number_type;
	Conversion to_array;
	Unpacker *unpacker;
} PointColumn;

struct PointLayout
{
	double shrink[2]; /* powers of two; their product might not be a double */
	double per_scale;
	double least; /* of a coordinate that is not 0, once shrunk */
	double most;
	int nfields;
	PointColumn fields[FLEXIBLE_ARRAY_MEMBER];
};

/* Any string can be cast to real[], and so can any array of strings. */
static bool
has_own_cast_to_reals(Oid type)
{
	Oid function;
	CoercionPathType path = find_coercion_pathway(FLOAT4ARRAYOID, type,
												  COERCION_EXPLICIT, &function);

	return path != COERCION_PATH_NONE && path != COERCION_PATH_ARRAYCOERCE &&
		   TypeCategory(type) != TYPCATEGORY_STRING;
}

static bool
is_coordinate(Oid type)
{
	return is_number_type(type) || is_time_type(type);
}

static void
reject_type(const PointColumn *field, Oid type)
{
	const char *recast = recast_as_point(type, field->name);

	ereport(
		ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
		errmsg("coordinate column \"%s\" has type %s, which is not numeric",
			   field->name, format_type_be(type)),
		errdetail(
			"A point is made of numbers, times, arrays of those, bit strings, points and vectors."),
		recast != NULL
			? errhint(
				  "Leave the column out of the point, or select numbers in its place, such as %s.",
				  recast)
			: errhint(
				  "Leave the column out of the point. To cover its values, give it to vol_pos()."));
}

static void
bind_field(PointColumn *field, Oid type)
{
	Oid element = get_element_type(type);

	if (is_coordinate(type))
	{
		field->format = ONE_NUMBER;
		field->number_type = type;
	}
	else if (type == POINTOID)
		field->format = POINT_TYPE;
	else if (OidIsValid(element) && is_coordinate(getBaseType(element)))
	{
		field->format = NUMBER_ARRAY;
		field->number_type = getBaseType(element);
	}
	else if (has_own_cast_to_reals(type) &&
			 conversion_init(&field->to_array, type, FLOAT4ARRAYOID, -1,
							 COERCION_EXPLICIT))
	{
		field->format = NUMBER_ARRAY;
		field->number_type = FLOAT4OID;
	}
	else
	{
		field->format = PACKED;
		field->unpacker = unpacker_create(type, field->name);
		if (field->unpacker == NULL)
			reject_type(field, type);
	}
}

/* "scale" is the radius or width.  The arena's context must be current. */
PointLayout *
point_layout_create(const Columns *columns, const int *chosen, int count,
					double scale, Arena *arena)
{
	PointLayout *layout = arena_alloc0(arena, offsetof(PointLayout, fields) +
												  count * sizeof(PointColumn));
	int exponent = ilogb(scale);

	layout->shrink[0] = ldexp(1, -(exponent / 2));
	layout->shrink[1] = ldexp(1, exponent / 2 - exponent);
	layout->per_scale = 1 / ldexp(scale, -exponent);
	layout->least = MIN_COORDINATE;
	layout->most = MAX_COORDINATE;
	layout->nfields = count;
	for (int i = 0; i < count; i++)
	{
		layout->fields[i].column = chosen[i];
		layout->fields[i].name = column_name(columns, chosen[i]);
		bind_field(&layout->fields[i], columns->types[chosen[i]].oid);
	}
	return layout;
}

/* For points with no shape round them: any finite coordinate stays as it is. */
PointLayout *
point_layout_create_unscaled(const Columns *columns, const int *chosen,
							 int count, Arena *arena)
{
	PointLayout *layout = point_layout_create(columns, chosen, count, 1, arena);

	layout->least = DBL_TRUE_MIN;
	layout->most = DBL_MAX;
	return layout;
}

void
point_reader_init(PointReader *reader, const PointLayout *layout, Arena *arena)
{
	*reader = (PointReader){
		.layout = layout,
		.arena = arena,
		.lengths = arena_array(arena, int, layout->nfields),
		.srids = arena_array0(arena, int32, layout->nfields),
		.points = {.per_scale = layout->per_scale, .loops = vector_loops()}};
	for (int i = 0; i < layout->nfields; i++)
		reader->lengths[i] = -1;
}

static pg_noinline void
reject_coordinate(const PointColumn *field, double value)
{
	if (isfinite(value))
		ereport(
			ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg(
				"coordinate %s in column \"%s\" is too large for the radius or width",
				float8out_internal(value), field->name),
			errhint("It can be at most about %g times as large.",
					MAX_COORDINATE));
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("coordinates must be finite, but column \"%s\" holds %s",
				   field->name, float8out_internal(value)),
			errhint("Filter such rows out, or make the value NULL."));
}

static inline double
shrink(const PointLayout *layout, const PointColumn *field, double value)
{
	double shrunk = value * layout->shrink[0] * layout->shrink[1];

	if (unlikely(!(fabs(shrunk) <= layout->most)))
		reject_coordinate(field, value);
	return fabs(shrunk) < layout->least ? 0 : shrunk;
}

/* Check a field's length, and return where its coordinates go. */
static inline double *
make_room(PointReader *reader, const PointColumn *field, int offset, int length)
{
	Points *points = &reader->points;
	int *expected = &reader->lengths[field - reader->layout->fields];
	Size start = (Size) points->count * points->dimensions + offset;

	if (unlikely(length > MAX_DIMENSIONS - offset))
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a point can have at most %d coordinates, not %lld",
					   MAX_DIMENSIONS, (long long) offset + length),
				errhint("Project the points to fewer dimensions."));
	if (unlikely(length != *expected && *expected >= 0))
		ereport(
			ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg(
				"points must be of equal length, but column \"%s\" has %d coordinates in one row and %d in another",
				field->name, *expected, length),
			errhint("Filter such rows out, or make the value NULL."));
	*expected = length;

	points_reserve(points, start + Max(length, 1), reader->arena);
	return points->coordinates + start;
}

/* Embeddings: false if some coordinate needs a closer look. */
static bool
read_reals(const PointReader *reader, ArrayType *array, int length, double *to)
{
	double factor = reader->layout->shrink[0] * reader->layout->shrink[1];

	return ARR_ELEMTYPE(array) == FLOAT4OID && !ARR_HASNULL(array) &&
		   factor * FLT_TRUE_MIN >= reader->layout->least &&
		   isfinite(reader->points.loops->widen(
			   to, (const float *) ARR_DATA_PTR(array), factor, length));
}

/* Returns false if an element is NULL. */
static bool
read_array(const PointReader *reader, const PointColumn *field,
		   ArrayType *array, int length, double *to)
{
	bool is_complete = true;
	ArrayIterator elements;
	Datum value;
	bool isnull;

	if (read_reals(reader, array, length, to))
		return true;

	if (field->number_type == FLOAT8OID && !ARR_HASNULL(array))
	{
		const double *values = (const double *) ARR_DATA_PTR(array);

		for (int i = 0; i < length; i++)
			to[i] = shrink(reader->layout, field, values[i]);
		return true;
	}

	elements = array_create_iterator(array, 0, NULL);
	for (; array_iterate(elements, &value, &isnull); to++)
	{
		if (isnull)
			is_complete = false;
		else
			*to = shrink(reader->layout, field,
						 number_to_double(field->number_type, value));
	}
	array_free_iterator(elements);
	return is_complete;
}

/* As read_field(). */
static bool
read_packed(PointReader *reader, const PointColumn *field, Datum value,
			int *offset)
{
	Size number = field - reader->layout->fields;
	Unpacked point = unpack_point(field->unpacker, value);
	double *to;

	if (point.is_empty)
		return false;
	if (reader->lengths[number] >= 0 && point.srid != reader->srids[number])
		ereport(
			ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg(
				"points must be in one coordinate system, but column \"%s\" has SRID %d in one row and %d in another",
				field->name, reader->srids[number], point.srid),
			errhint(
				"Convert them with ST_Transform(), or label them with ST_SetSRID()."));
	reader->srids[number] = point.srid;

	to = make_room(reader, field, *offset, point.length);
	*offset += point.length;
	for (int i = 0; i < point.length; i++)
		to[i] = shrink(reader->layout, field, point.coordinates[i]);
	return true;
}

/* Advances the offset.  Returns false if the field is or holds a NULL. */
static inline bool
read_field(PointReader *reader, const PointColumn *field, Datum value,
		   int *offset)
{
	const PointLayout *layout = reader->layout;
	bool isnull = false;
	ArrayType *array;
	double *to;
	int length;

	if (field->format == ONE_NUMBER)
	{
		*make_room(reader, field, (*offset)++, 1) =
			shrink(layout, field, number_to_double(field->number_type, value));
		return true;
	}
	if (field->format == POINT_TYPE)
	{
		to = make_room(reader, field, *offset, 2);
		to[0] = shrink(layout, field, DatumGetPointP(value)->x);
		to[1] = shrink(layout, field, DatumGetPointP(value)->y);
		*offset += 2;
		return true;
	}
	if (field->format == PACKED)
		return read_packed(reader, field, value, offset);

	value = conversion_apply(&field->to_array, value, &isnull);
	if (isnull)
		return false;
	array = DatumGetArrayTypeP(value);
	length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
	to = make_room(reader, field, *offset, length);
	*offset += length;
	return read_array(reader, field, array, length, to);
}

/* Append the row's point, or return NO_ID if a coordinate is NULL. */
PointId
point_reader_add(PointReader *reader, const Row *row)
{
	const PointLayout *layout = reader->layout;
	bool is_complete = true;
	int length = 0;

	for (int i = 0; i < layout->nfields; i++)
	{
		const PointColumn *field = &layout->fields[i];

		if (row->nulls[field->column] ||
			!read_field(reader, field, row->values[field->column], &length))
			is_complete = false;
	}
	if (!is_complete)
		return NO_ID;
	if (length == 0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("a point must have at least one coordinate"),
				errhint("Filter out empty arrays, or make them NULL."));
	reader->points.dimensions = length;
	return reader->points.count++;
}
