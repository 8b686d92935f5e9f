/*
 * sieve.c
 *		Could a row have changed the course of the greedy loop?
 *
 * It could if, in some contest, it would have gained more than the winner, or
 * as much from an earlier place.  Whether it was eligible is not asked, so the
 * sieve errs only by passing a row.
 *
 * The course is played back once, to note for each thing that it covers when
 * the thing's gain fell, and to what.  A row's gain in any contest is then a
 * short sum, made as measure_gain() makes it so that ties are exact.
 *
 * Few contests need that sum.  Within a round a row's gain only falls, so once
 * it is known to be 7, every contest that was won with more can be skipped.
 *
 * A row's things come from adding it to a measure and taking it out again.  Its
 * new values stay in the dictionaries, which are therefore thrown away whenever
 * they have grown too large.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/sum.h"
#include "measure/term/coverage.h"
#include "select/reading/sieve.h"

#define MAX_DICTIONARY_BYTES ((Size) 12 * 1024 * 1024)
#define ROWS_BETWEEN_CHECKS 256

typedef struct Hurdle
{
	double gain; /* as in the contest's Move */
	uint64 place;
	double least;	  /* gain among the round's hurdles up to this one */
	uint32 round_end; /* the first hurdle of the next round */
} Hurdle;

/* From this hurdle on, a thing has this gain. */
typedef struct Fall
{
	uint32 hurdle;
	double gain;
} Fall;

typedef struct History
{
	Fall *falls;
	uint32 count;
	uint32 capacity;
} History;

typedef struct SieveTerm
{
	Term *term;
	const Coverage *coverage; /* NULL for a modular term */
	History *histories;		  /* by thing, for those that the course covers */
	uint32 nhistories;

	/* Of the row that is being tested. */
	double worth;
	const ThingId *things;
	uint32 nthings;
} SieveTerm;

struct Sieve
{
	const Binding *binding;
	const Course *course;
	Arena *parent;
	uint32 ntested;

	/* The rest is made by build(). */
	Arena *arena;
	Size max_bytes;
	Measure *measure;
	SieveTerm *terms;
	Hurdle *hurdles;
	uint32 nhurdles;
};

bool
sieve_suits(const Binding *binding)
{
	for (int t = 0; t < binding->nterms; t++)
	{
		const Kind *kind = binding->terms[t]->spec->kind;

		if (kind->unread_gain == NULL || kind->form == FORM_GENERAL)
			return false;
	}
	return true;
}

static void
note_gain(Sieve *sieve, SieveTerm *term, ThingId thing, double gain)
{
	History *history = &term->histories[thing];

	arena_reserve(sieve->arena, history->falls, history->capacity,
				  (uint64) history->count + 1);
	history->falls[history->count++] = (Fall){sieve->nhurdles, gain};
}

static void
play_cover(Sieve *sieve, BallId ball)
{
	measure_cover(sieve->measure, ball);
	for (int t = 0; t < sieve->binding->nterms; t++)
	{
		SieveTerm *term = &sieve->terms[t];
		const ThingId *things;
		uint32 size;

		if (term->coverage == NULL)
			continue;
		things = coverage_ball(term->coverage, ball, &size);
		for (uint32 i = 0; i < size; i++)
			note_gain(sieve, term, things[i], term->coverage->gains[things[i]]);
	}
}

static void
end_round(Sieve *sieve, uint32 first_hurdle)
{
	double least = INFINITY;

	for (uint32 i = first_hurdle; i < sieve->nhurdles; i++)
	{
		least = Min(least, sieve->hurdles[i].gain);
		sieve->hurdles[i].least = least;
		sieve->hurdles[i].round_end = sieve->nhurdles;
	}
	for (int t = 0; t < sieve->binding->nterms; t++)
	{
		SieveTerm *term = &sieve->terms[t];
		const Coverage *coverage = term->coverage;

		for (uint32 i = 0; coverage != NULL && i < coverage->ntouched; i++)
			note_gain(sieve, term, coverage->touched[i],
					  coverage->things[coverage->touched[i]].weight);
	}
	measure_uncover_all(sieve->measure);
}

/* The balls of the course are in the measure, in their order. */
static void
play_course(Sieve *sieve)
{
	uint32 round_start = 0;
	BallId ball = 0;

	for (uint32 i = 0; i < sieve->course->count; i++)
	{
		const Move *move = &sieve->course->moves[i];

		CHECK_FOR_INTERRUPTS();
		switch (move->type)
		{
			case MOVE_CONTEST:
				sieve->hurdles[sieve->nhurdles++] =
					(Hurdle){.gain = move->gain, .place = move->place};
				break;
			case MOVE_COVER:
				play_cover(sieve, ball++);
				break;
			case MOVE_FORGET:
				end_round(sieve, round_start);
				round_start = sieve->nhurdles;
				break;
		}
	}
	end_round(sieve, round_start);
}

static void
build(Sieve *sieve)
{
	const Course *course = sieve->course;
	Arena *arena = arena_create_child(sieve->parent);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Size size;

	sieve->arena = arena;
	sieve->measure = measure_create(sieve->binding, arena);
	for (uint32 i = 0; i < course->count; i++)
	{
		if (course->moves[i].type == MOVE_COVER)
			measure_add(sieve->measure, &course->moves[i].row);
	}

	sieve->terms = arena_array0(arena, SieveTerm, sieve->binding->nterms);
	for (int t = 0; t < sieve->binding->nterms; t++)
	{
		SieveTerm *term = &sieve->terms[t];

		term->term = sieve->measure->terms[t];
		term->coverage = as_coverage(term->term);
		if (term->coverage == NULL)
			continue;
		term->nhistories = term->coverage->nthings;
		term->histories = arena_array0(arena, History, term->nhistories);
	}
	sieve->hurdles = arena_array(arena, Hurdle, course->count);
	sieve->nhurdles = 0;
	play_course(sieve);
	measure_truncate(sieve->measure, 0);

	size = MemoryContextMemAllocated(arena->context, true);
	sieve->max_bytes =
		size + Max(size, Min(MAX_DICTIONARY_BYTES, arena_limit() / 8));
	MemoryContextSwitchTo(caller);
}

/* The binding must suit, and the course must last as long as the arena. */
Sieve *
sieve_create(const Binding *binding, const Course *course, Arena *arena)
{
	Sieve *sieve = arena_new(arena, Sieve);

	*sieve = (Sieve){.binding = binding, .course = course, .parent = arena};
	build(sieve);
	return sieve;
}

static inline double
thing_gain_at(const SieveTerm *term, ThingId thing, uint32 hurdle)
{
	const History *history;
	uint32 low = 0;
	uint32 high;

	if (thing >= term->nhistories)
		return term->coverage->gains[thing];

	history = &term->histories[thing];
	for (high = history->count; low < high;)
	{
		uint32 middle = low + (high - low) / 2;

		if (history->falls[middle].hurdle <= hurdle)
			low = middle + 1;
		else
			high = middle;
	}
	return low == 0 ? term->coverage->gains[thing]
					: history->falls[low - 1].gain;
}

static inline double
term_gain_at(const SieveTerm *term, uint32 hurdle)
{
	Sum gain = {0};

	if (term->coverage == NULL)
		return term->worth;
	if (term->coverage->whole_gains)
	{
		for (uint32 i = 0; i < term->nthings; i++)
			gain.rounded += thing_gain_at(term, term->things[i], hurdle);
		return gain.rounded;
	}
	for (uint32 i = 0; i < term->nthings; i++)
		sum_add(&gain, thing_gain_at(term, term->things[i], hurdle));
	return sum_value(&gain);
}

static inline double
gain_at(const Sieve *sieve, uint32 hurdle)
{
	double gain = 0;

	for (int t = 0; t < sieve->binding->nterms; t++)
		gain += sieve->terms[t].term->factor *
				term_gain_at(&sieve->terms[t], hurdle);
	return gain;
}

/* An overflow clears it, so that the greedy loop gets to report that. */
static inline bool
clears(const Hurdle *hurdle, double gain, uint64 place)
{
	return !(gain <= hurdle->gain) ||
		   (gain == hurdle->gain && place < hurdle->place);
}

/* The first hurdle in [low, high) that this gain might clear, or "high". */
static inline uint32
first_within_reach(const Sieve *sieve, uint32 low, uint32 high, double gain,
				   uint64 place)
{
	const Hurdle *hurdles = sieve->hurdles;
	uint32 end = high;

	if (low == high || hurdles[high - 1].least > gain)
		return end;
	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;
		const Hurdle *hurdle = &hurdles[middle];

		/* Winners of equal gain come in the order of their places. */
		if (hurdle->least > gain ||
			(hurdle->least == gain && hurdle->gain == gain &&
			 hurdle->place <= place))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static inline bool
clears_any(const Sieve *sieve, double first_gain, uint64 place)
{
	for (uint32 at = 0; at < sieve->nhurdles;)
	{
		uint32 end = sieve->hurdles[at].round_end;

		at = first_within_reach(sieve, at, end, first_gain, place);
		while (at < end)
		{
			double gain = gain_at(sieve, at);

			if (clears(&sieve->hurdles[at], gain, place))
				return true;
			at = first_within_reach(sieve, at + 1, end, gain, place);
		}
	}
	return false;
}

/*
 * "place" is compared with those of the course.  This raises the errors that
 * measuring the row would, and may leak into the current memory context.
 */
bool
sieve_passes(Sieve *sieve, const Row *row, uint64 place)
{
	double first_gain = 0;
	bool passes = false;

	if (++sieve->ntested % ROWS_BETWEEN_CHECKS == 0 &&
		MemoryContextMemAllocated(sieve->arena->context, true) >
			sieve->max_bytes)
	{
		arena_destroy(sieve->arena);
		build(sieve);
	}

	for (int t = 0; t < sieve->binding->nterms; t++)
	{
		SieveTerm *sieved = &sieve->terms[t];
		Term *term = sieved->term;

		term->ops->add(term, row);
		sieved->worth = term->ops->gain(term, 0);
		if (sieved->coverage != NULL)
			sieved->things =
				coverage_ball(sieved->coverage, 0, &sieved->nthings);
		passes |= sieved->worth > sieve->course->floors[t];
		first_gain += term->factor * sieved->worth;
	}
	passes = passes || clears_any(sieve, first_gain, place);
	for (int t = 0; t < sieve->binding->nterms; t++)
		sieve->terms[t].term->ops->truncate(sieve->terms[t].term, 0);
	return passes;
}
