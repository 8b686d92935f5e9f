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
 * And of several in a row that were won with 6, the first is its best chance.
 *
 * A row's things come from adding it to a measure and taking it out again.
 * Unless they have stand-ins, its new values stay in the dictionaries, which
 * are therefore thrown away whenever they have grown too large.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/sum.h"
#include "measure/term/coverage.h"
#include "select/reading/sieve.h"
#include "select/reading/stand_ins.h"

#define MAX_DICTIONARY_BYTES ((Size) 12 * 1024 * 1024)
#define ROWS_BETWEEN_CHECKS 256
#define MAX_TABLE_BYTES ((Size) 1024 * 1024)

/* Contests that follow each other in a round, and were won with one gain. */
typedef struct Hurdle
{
	double gain;
	uint32 first;	   /* contest */
	uint64 last_place; /* among their winners */
	double least;	   /* gain among the round's hurdles up to this one */
	uint32 round_end;  /* the first hurdle of the next round */
} Hurdle;

/* From this contest on, a thing has this gain. */
typedef struct Fall
{
	uint32 contest;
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
	double **tables; /* by contest: NULL, or the gain of each of those things */
	StandIns *stand_ins; /* or NULL */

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
	uint64 *places; /* of each contest's winner */
	uint32 ncontests;
	Size table_room;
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
	history->falls[history->count++] = (Fall){sieve->ncontests, gain};
}

static void
play_contest(Sieve *sieve, const Move *move, uint32 round_start)
{
	Hurdle *last;

	if (sieve->nhurdles == round_start ||
		sieve->hurdles[sieve->nhurdles - 1].gain != move->gain)
		sieve->hurdles[sieve->nhurdles++] =
			(Hurdle){.gain = move->gain, .first = sieve->ncontests};
	last = &sieve->hurdles[sieve->nhurdles - 1];
	last->last_place = Max(last->last_place, move->place);
	sieve->places[sieve->ncontests++] = move->place;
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
				play_contest(sieve, move, round_start);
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
		term->tables = arena_array0(arena, double *, course->count);
		term->stand_ins = stand_ins_create(term->term);
	}
	sieve->hurdles = arena_array(arena, Hurdle, course->count);
	sieve->places = arena_array(arena, uint64, course->count);
	sieve->nhurdles = sieve->ncontests = 0;
	sieve->table_room = Min(MAX_TABLE_BYTES, arena_limit() / 32);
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

static double
gain_from_history(const SieveTerm *term, ThingId thing, uint32 contest)
{
	const History *history = &term->histories[thing];
	uint32 low = 0;
	uint32 high = history->count;

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (history->falls[middle].contest <= contest)
			low = middle + 1;
		else
			high = middle;
	}
	return low == 0 ? term->coverage->gains[thing]
					: history->falls[low - 1].gain;
}

/*
 * Most rows stumble at the same few contests.  Those get a table.  Its last
 * entry stands for all other things while none has a weight, which spares a
 * cache miss for each.
 */
static pg_noinline void
tabulate(Sieve *sieve, SieveTerm *term, uint32 contest)
{
	double *table = arena_array(sieve->arena, double, term->nhistories + 1);

	for (ThingId thing = 0; thing < term->nhistories; thing++)
		table[thing] = gain_from_history(term, thing, contest);
	table[term->nhistories] = 1;
	term->tables[contest] = table;
	sieve->table_room -= term->nhistories * sizeof(double);
}

static inline double
thing_gain_at(const SieveTerm *term, ThingId thing, uint32 contest)
{
	const double *sources[] = {term->coverage->gains, term->tables[contest]};
	int has_history = thing < term->nhistories ? 1 : 0;

	/* Whether it has one is hard to predict, and so is not branched on. */
	if (sources[1] != NULL)
		return sources[has_history][thing];
	return has_history ? gain_from_history(term, thing, contest)
					   : sources[0][thing];
}

static inline double
term_gain_at(Sieve *sieve, SieveTerm *term, uint32 contest)
{
	Sum gain = {0};

	if (term->coverage == NULL)
		return term->worth;
	if (term->tables[contest] == NULL &&
		term->nhistories * sizeof(double) <= sieve->table_room)
		tabulate(sieve, term, contest);

	if (term->coverage->whole_gains && !term->coverage->is_weighted &&
		term->tables[contest] != NULL)
	{
		const double *table = term->tables[contest];

		for (uint32 i = 0; i < term->nthings; i++)
			gain.rounded += table[Min(term->things[i], term->nhistories)];
		return gain.rounded;
	}
	if (term->coverage->whole_gains)
	{
		for (uint32 i = 0; i < term->nthings; i++)
			gain.rounded += thing_gain_at(term, term->things[i], contest);
		return gain.rounded;
	}
	for (uint32 i = 0; i < term->nthings; i++)
		sum_add(&gain, thing_gain_at(term, term->things[i], contest));
	return sum_value(&gain);
}

static inline double
gain_at(Sieve *sieve, uint32 contest)
{
	double gain = 0;

	for (int t = 0; t < sieve->binding->nterms; t++)
		gain += sieve->terms[t].term->factor *
				term_gain_at(sieve, &sieve->terms[t], contest);
	return gain;
}

/* The row ties in the hurdle's first contest.  Does it in one that it wins? */
static bool
wins_a_tie(Sieve *sieve, const Hurdle *hurdle, uint64 place)
{
	uint32 contest = hurdle->first;

	if (place >= hurdle->last_place)
		return false;
	while (place >= sieve->places[contest])
		contest++;
	return gain_at(sieve, contest) == hurdle->gain;
}

/* The first hurdle in [low, high) that this gain might clear, or "high". */
static inline uint32
first_within_reach(const Sieve *sieve, uint32 low, uint32 high, double gain,
				   uint64 place)
{
	const Hurdle *hurdles = sieve->hurdles;
	uint32 count = high - low;

	if (count == 0 || hurdles[high - 1].least > gain)
		return high;
	for (; count > 1; count -= count / 2)
		low += hurdles[low + count / 2 - 1].least > gain ? count / 2 : 0;
	return hurdles[low].gain == gain && place >= hurdles[low].last_place
			   ? low + 1
			   : low;
}

static inline bool
clears_any(Sieve *sieve, double first_gain, uint64 place)
{
	for (uint32 at = 0; at < sieve->nhurdles;)
	{
		uint32 end = sieve->hurdles[at].round_end;

		at = first_within_reach(sieve, at, end, first_gain, place);
		while (at < end)
		{
			const Hurdle *hurdle = &sieve->hurdles[at];
			double gain = gain_at(sieve, hurdle->first);

			/* An overflow passes, for the greedy loop to report. */
			if (!(gain <= hurdle->gain) ||
				(gain == hurdle->gain && wins_a_tie(sieve, hurdle, place)))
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

		if (sieved->stand_ins != NULL)
			stand_ins_add(sieved->stand_ins, row);
		else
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
