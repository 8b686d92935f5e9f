/*
 * facility.c
 *		The kind "facility": picks that leave no answer far from one of them.
 *
 * This is facility location.  A pick at distance d covers an answer to the
 * extent 1 - d^2 / D^2, where D is at least the diameter of the data, and the
 * volume is the mean over all answers of what their nearest pick covers.  With
 * answers at 0, 1, 2 and 9, D is 12.  Picking 2 leaves squared distances of
 * 4, 1, 0 and 49; picking 9 next takes the 49 away, and so gains 49 / 144 / 4.
 *
 * A gain is a sum over all answers, so a sample of them, the landmarks, stands
 * for the rest, and does so on both sides.  Only landmarks are covered.  And an
 * answer outside the sample covers what a landmark near it does, a little less
 * well so that the landmark is preferred.  However many rows there are, they
 * then have only twice as many different balls as there are landmarks.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/dictionary.h"
#include "measure/kinds/facility/landmarks.h"
#include "measure/kinds/kinds.h"
#include "measure/points/point_sample.h"

/* In few dimensions a gain skips most blocks, so there can be more. */
#define SAMPLES_IN_FEW_DIMENSIONS 8192
#define SAMPLES_IN_MANY_DIMENSIONS 2048

/* A proxy's squared distances are its landmark's, times this. */
#define PROXY_STRETCH (1 + 1 / 64.0F)

/*
 * A site is the place of a ball.  Landmark n is site 2n, and its proxy, the
 * site of the unsampled answers near it, is 2n + 1.  Sites beyond those are
 * strangers: rows such as a given answer that has since been deleted.  They
 * keep their own place if the sample has every answer.
 */
typedef uint32 SiteId;

typedef struct BoundFacility
{
	BoundTerm term;
	const Columns *columns;
	PointLayout *layout;

	/* From the survey. */
	const PointSample *sample;
	const Landmarks *landmarks; /* NULL if no answer has a point */
} BoundFacility;

typedef struct FacilitySurvey
{
	const BoundFacility *bound;
	PointSample sample;

	/* The other columns tell apart answers that are at the same point. */
	int nothers;
	int *others;
	Dictionary *hashers;
} FacilitySurvey;

typedef struct Site
{
	double gain;	/* at that version; a bound until something is uncovered */
	uint64 version; /* 0 if the gain was never found */
	uint32 times;	/* how many covered balls are here */
} Site;

typedef struct Facility
{
	Term term;
	const Landmarks *landmarks;
	bool has_proxies;
	PointReader reader;
	float *point; /* workspace */

	SiteId *site_of; /* by ball; NO_ID for an empty one */
	uint32 nballs;
	uint32 balls_capacity;
	Site *sites;
	uint32 nsites;
	uint32 sites_capacity;
	float *strangers; /* their points */
	uint32 strangers_capacity;

	SiteId *covered;
	uint32 ncovered;
	uint32 covered_capacity;
	uint64 version;		 /* counts the changes to that list */
	uint64 last_uncover; /* the version that it led to */

	/* What the first "napplied" covered sites leave; NO_ID if out of date. */
	struct Service *service;
	uint32 napplied;
} Facility;

/* How well some sites serve the landmarks. */
typedef struct Service
{
	float *nearest; /* by landmark: squared distance, at most the reach */
	float *worst;	/* by block: the greatest of those */
} Service;

static BoundTerm *
facility_bind(const TermSpec *spec, const Columns *columns, List *tables,
			  Arena *arena)
{
	BoundFacility *bound = arena_new(arena, BoundFacility);

	bind_columns(&bound->term, spec, columns, NULL);
	bound->columns = columns;
	bound->layout = point_layout_create_unscaled(columns, bound->term.columns,
												 bound->term.ncolumns, arena);
	return &bound->term;
}

static void *
facility_begin_survey(const BoundTerm *term, Arena *arena)
{
	FacilitySurvey *survey = arena_new(arena, FacilitySurvey);
	const BoundFacility *bound = (const BoundFacility *) term;
	const Columns *columns = bound->columns;
	bool *is_coordinate = arena_array0(arena, bool, columns->count);

	survey->bound = bound;
	point_sample_init(&survey->sample, bound->layout, term->ncolumns, arena);
	survey->others = arena_array(arena, int, columns->count);
	survey->hashers = arena_array(arena, Dictionary, columns->count);
	for (int i = 0; i < term->ncolumns; i++)
		is_coordinate[term->columns[i]] = true;
	for (int i = 0; i < columns->count; i++)
	{
		if (is_coordinate[i])
			continue;
		dictionary_init(&survey->hashers[survey->nothers], &columns->types[i],
						arena);
		survey->others[survey->nothers++] = i;
	}
	return survey;
}

static void
facility_survey_row(void *arg, const Row *row)
{
	FacilitySurvey *survey = arg;
	PointSample *sample = &survey->sample;
	uint64 salt = 0;

	if (point_reader_peek(&sample->reader, row) == NULL)
		return;
	if (survey->bound->term.spec->samples > 0)
		sample->size = survey->bound->term.spec->samples;
	else if (sample->reader.points.dimensions <= FEW_DIMENSIONS)
		sample->size = SAMPLES_IN_FEW_DIMENSIONS;
	else
		sample->size = SAMPLES_IN_MANY_DIMENSIONS;

	for (int i = 0; i < survey->nothers; i++)
	{
		int column = survey->others[i];

		salt =
			hash_step(salt, row->nulls[column]
								? 1
								: dictionary_hash_value(&survey->hashers[i],
														row->values[column]));
	}
	point_sample_offer(sample, salt);
}

static BoundTerm *
facility_finish_survey(void *arg)
{
	FacilitySurvey *survey = arg;
	PointReader *reader = &survey->sample.reader;
	BoundFacility *bound = arena_new(reader->arena, BoundFacility);

	*bound = *survey->bound;
	point_sample_finish(&survey->sample);
	bound->sample = &survey->sample;
	if (reader->points.count > 0)
		bound->landmarks = landmarks_create(&reader->points, reader->arena);
	return &bound->term;
}

static SiteId
add_stranger(Facility *facility, const double *coordinates)
{
	const Landmarks *landmarks = facility->landmarks;
	Arena *arena = facility->term.arena;
	uint64 offset = (uint64) (facility->nsites - 2 * landmarks->count) *
					landmarks->dimensions;

	arena_reserve(arena, facility->strangers, facility->strangers_capacity,
				  offset + landmarks->dimensions);
	landmarks_convert(landmarks, coordinates, facility->strangers + offset);
	arena_reserve(arena, facility->sites, facility->sites_capacity,
				  (uint64) facility->nsites + 1);
	facility->sites[facility->nsites] = (Site){0};
	return facility->nsites++;
}

static SiteId
find_site(Facility *facility, const Row *row)
{
	const Landmarks *landmarks = facility->landmarks;
	const double *coordinates = point_reader_peek(&facility->reader, row);
	LandmarkId landmark;

	if (coordinates == NULL || landmarks == NULL)
		return NO_ID;
	landmark = landmarks_find(landmarks, coordinates);
	if (landmark != NO_ID)
		return 2 * landmark;
	if (!facility->has_proxies)
		return add_stranger(facility, coordinates);
	landmarks_convert(landmarks, coordinates, facility->point);
	return 2 * landmarks_near(landmarks, facility->point) + 1;
}

static void
facility_add(Term *term, const Row *row)
{
	Facility *facility = (Facility *) term;
	SiteId site = find_site(facility, row);

	arena_reserve(term->arena, facility->site_of, facility->balls_capacity,
				  (uint64) facility->nballs + 1);
	facility->site_of[facility->nballs++] = site;
}

static void
facility_truncate(Term *term, BallId count)
{
	((Facility *) term)->nballs = count;
}

static Service *
service_create(const Landmarks *landmarks, Arena *arena)
{
	Service *service = arena_new(arena, Service);

	service->nearest =
		allocate_floats((Size) landmarks->nblocks * BLOCK, arena);
	service->worst = allocate_floats(landmarks->nblocks, arena);
	return service;
}

static void
service_clear(Service *service, const Landmarks *landmarks)
{
	for (Size i = 0; i < (Size) landmarks->nblocks * BLOCK; i++)
		service->nearest[i] = landmarks->reach;
	for (uint32 block = 0; block < landmarks->nblocks; block++)
		service->worst[block] = landmarks->reach;
}

/* A sum of weighted squared distances as a volume. */
static inline double
as_volume(const Landmarks *landmarks, double saving)
{
	return saving / (landmarks->total_weight * landmarks->reach);
}

static double
service_volume(const Service *service, const Landmarks *landmarks)
{
	double saving = 0;

	for (LandmarkId i = 0; i < landmarks->count; i++)
		saving += landmarks->weights[i] *
				  ((double) landmarks->reach - service->nearest[i]);
	return as_volume(landmarks, saving);
}

/* What the site would add to the service.  If "opens", it joins it instead. */
static pg_attribute_always_inline double
serve(const Facility *facility, Service *service, SiteId site, bool opens)
{
	const Landmarks *landmarks = facility->landmarks;
	const VectorLoops *loops = landmarks->loops;
	bool is_stranger = site >= 2 * landmarks->count;
	float stretch = !is_stranger && site % 2 == 1 ? PROXY_STRETCH : 1;
	const float *known = NULL;
	const float *point;
	double saving = 0;

	if (is_stranger)
		point = facility->strangers +
				(Size) (site - 2 * landmarks->count) * landmarks->dimensions;
	else
		point = landmark_point(landmarks, site / 2);
	if (!is_stranger && landmarks->matrix != NULL)
		known =
			landmarks->matrix + (Size) (site / 2) * landmarks->nblocks * BLOCK;

	CHECK_FOR_INTERRUPTS();
	for (Size block = 0; block < landmarks->nblocks; block++)
	{
		float computed[BLOCK];
		const float *distances = known ? known + block * BLOCK : computed;
		float *nearest = service->nearest + block * BLOCK;

		if (landmarks->dimensions <= FEW_DIMENSIONS &&
			landmarks_box_distance(landmarks, block, point) >=
				service->worst[block])
			continue;
		if (known == NULL)
			loops->block_distances(computed, landmarks_block(landmarks, block),
								   point, landmarks->dimensions);
		if (opens)
			service->worst[block] =
				loops->block_lower(nearest, distances, stretch);
		else
			saving += loops->block_saving(nearest, distances, stretch,
										  landmarks->weights + block * BLOCK);
	}
	return as_volume(landmarks, saving);
}

/* Coverage is applied when it is needed, as a search changes it often. */
static Service *
current_service(Facility *facility)
{
	if (facility->napplied == NO_ID)
	{
		service_clear(facility->service, facility->landmarks);
		facility->napplied = 0;
	}
	for (; facility->napplied < facility->ncovered; facility->napplied++)
		serve(facility, facility->service,
			  facility->covered[facility->napplied], true);
	return facility->service;
}

static double
site_gain(Facility *facility, SiteId id)
{
	Site *site = &facility->sites[id];

	if (site->version != facility->version)
	{
		site->gain = serve(facility, current_service(facility), id, false);
		site->version = facility->version;
	}
	return site->gain;
}

static double
facility_gain(Term *term, BallId ball)
{
	Facility *facility = (Facility *) term;
	SiteId site = facility->site_of[ball];

	return site == NO_ID ? 0 : site_gain(facility, site);
}

/* Rows that share a site profit from what was found out for one of them. */
static inline double
site_ceiling(Facility *facility, SiteId id, double needed)
{
	const Site *site = &facility->sites[id];
	double bound = site->version >= facility->last_uncover ? site->gain : 1;

	return bound < needed ? bound : site_gain(facility, id);
}

static double
facility_ceiling(Term *term, BallId ball, double needed)
{
	Facility *facility = (Facility *) term;
	SiteId site = facility->site_of[ball];

	if (site == NO_ID)
		return 0;

	/* A proxy gains no more than its landmark. */
	if (facility->has_proxies && site % 2 == 1)
	{
		double bound = site_ceiling(facility, site - 1, needed);

		if (bound < needed)
			return bound;
	}
	return site_ceiling(facility, site, needed);
}

static void
facility_cover(Term *term, BallId ball)
{
	Facility *facility = (Facility *) term;
	SiteId site = facility->site_of[ball];

	if (site == NO_ID || facility->sites[site].times++ > 0)
		return;
	arena_reserve(term->arena, facility->covered, facility->covered_capacity,
				  (uint64) facility->ncovered + 1);
	facility->covered[facility->ncovered++] = site;
	facility->version++;
}

static void
facility_uncover(Term *term, BallId ball)
{
	Facility *facility = (Facility *) term;
	SiteId site = facility->site_of[ball];
	uint32 at;

	if (site == NO_ID || --facility->sites[site].times > 0)
		return;
	for (at = --facility->ncovered; facility->covered[at] != site;)
		at--;
	facility->covered[at] = facility->covered[facility->ncovered];
	if (at < facility->napplied)
		facility->napplied = NO_ID;
	facility->last_uncover = ++facility->version;
}

static void
facility_uncover_all(Term *term)
{
	Facility *facility = (Facility *) term;

	while (facility->ncovered > 0)
		facility->sites[facility->covered[--facility->ncovered]].times = 0;
	facility->napplied = NO_ID;
	facility->last_uncover = ++facility->version;
}

static double
facility_volume(Term *term)
{
	Facility *facility = (Facility *) term;

	if (facility->ncovered == 0)
		return 0;
	return service_volume(current_service(facility), facility->landmarks);
}

static double
facility_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	const Facility *facility = (Facility *) term;
	Service *service;
	bool *is_open;

	if (facility->landmarks == NULL)
		return 0;
	service = service_create(facility->landmarks, arena);
	service_clear(service, facility->landmarks);
	is_open = arena_array0(arena, bool, facility->nsites);
	for (BallId ball = 0; ball < nballs; ball++)
	{
		SiteId site = facility->site_of[ball];

		if (site == NO_ID || is_open[site])
			continue;
		is_open[site] = true;
		serve(facility, service, site, true);
	}
	return service_volume(service, facility->landmarks);
}

static uint32
facility_hash(Term *term, BallId ball)
{
	return hash_ids(&((Facility *) term)->site_of[ball], 1);
}

static bool
facility_are_twins(Term *term, BallId a, BallId b)
{
	const Facility *facility = (Facility *) term;

	return facility->site_of[a] == facility->site_of[b];
}

static Term *
facility_create(const BoundTerm *term, Arena *arena)
{
	static const TermOps ops = {.add = facility_add,
								.truncate = facility_truncate,
								.gain = facility_gain,
								.cover = facility_cover,
								.uncover = facility_uncover,
								.uncover_all = facility_uncover_all,
								.volume = facility_volume,
								.total = facility_total,
								.hash = facility_hash,
								.are_twins = facility_are_twins};
	const BoundFacility *bound = (const BoundFacility *) term;
	const Landmarks *landmarks = bound->landmarks;
	Facility *facility = arena_new(arena, Facility);

	facility->term.ops = &ops;
	facility->term.ceiling = facility_ceiling;
	facility->landmarks = landmarks;
	facility->has_proxies = !bound->sample->is_complete;
	facility->version = facility->last_uncover = 1;
	facility->napplied = NO_ID;
	point_sample_start_reader(bound->sample, &facility->reader, arena);
	if (landmarks != NULL)
	{
		facility->point = allocate_floats(landmarks->dimensions, arena);
		facility->service = service_create(landmarks, arena);
		facility->nsites = facility->sites_capacity = 2 * landmarks->count;
		facility->sites = arena_array0(arena, Site, facility->nsites);
	}
	return &facility->term;
}

static const SurveyOps facility_survey = {.begin = facility_begin_survey,
										  .add = facility_survey_row,
										  .finish = facility_finish_survey,
										  .counts_answers = true};

const Kind facility_kind = {
	.name = "facility",
	.takes = TAKES_COLUMNS | TAKES_SAMPLES,
	.form = FORM_GENERAL,
	.division = INDIVISIBLE,
	.bind = facility_bind,
	.survey = &facility_survey,
	.create = facility_create,
};
