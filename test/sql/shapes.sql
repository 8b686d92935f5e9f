-- Volumes of balls and Gaussians worked out without voldiv.  Lengths are in
-- radii or widths, and volumes in units of one shape unless a name says "area".

CREATE SCHEMA shapes;

-- A series with no cancellation, good to 1e-14.
CREATE FUNCTION shapes.erf(x float8) RETURNS float8
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    term  float8 := x;
    total float8 := 0;
    n     integer := 1;
BEGIN
    IF abs(x) > 6 THEN
        RETURN sign(x);
    END IF;
    WHILE abs(term) > 1e-17 * abs(total) LOOP
        total := total + term;
        n := n + 2;
        term := term * 2 * x * x / n;
    END LOOP;
    RETURN total * exp(-x * x) * 2 / sqrt(pi());
END $$;

-- The integral of cos^d from 0 to an angle, by Simpson's rule.
CREATE FUNCTION shapes.slab(d integer, angle float8) RETURNS float8 IMMUTABLE
RETURN (SELECT sum(exp(greatest(d * ln(cos(angle * i / 2000)), -500))
                   * CASE WHEN i IN (0, 2000) THEN 1 WHEN i % 2 = 1 THEN 4 ELSE 2 END)
               * angle / 6000
        FROM generate_series(0, 2000) i);

-- What a shape adds to one other.
CREATE FUNCTION shapes.pair(kind text, d integer, gap float8) RETURNS float8 IMMUTABLE
RETURN CASE kind WHEN 'gaussian' THEN shapes.erf(gap / 2)
                 ELSE shapes.slab(d, asin(least(gap / 2, 1))) / shapes.slab(d, pi() / 2) END;

-- A gap at which shapes overlap about as much as in the plane.
CREATE FUNCTION shapes.gap(kind text, d integer, gap float8) RETURNS float8
RETURN CASE kind WHEN 'gaussian' THEN gap ELSE gap * sqrt(2.0 / (d + 1)) END;

CREATE FUNCTION shapes.unit(kind text) RETURNS volume_assignment
RETURN jsonb_build_object('kind', kind, 'unit', true, 'columns', '{p}'::text[])::volume_assignment;

CREATE FUNCTION shapes.normal() RETURNS float8
RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

CREATE FUNCTION shapes.direction(d integer) RETURNS float8[]
BEGIN ATOMIC
    WITH drawn AS MATERIALIZED (SELECT shapes.normal() AS x FROM generate_series(1, d))
    SELECT array_agg(x / length) FROM drawn, (SELECT sqrt(sum(x * x)) FROM drawn) l(length);
END;

-- n points on a line.  Their volume is 1 + (n - 1) * pair.
CREATE FUNCTION shapes.chain(direction float8[], n integer, gap float8) RETURNS TABLE (p float8[])
BEGIN ATOMIC
    SELECT ARRAY(SELECT x * i * gap FROM unnest(direction) x) FROM generate_series(1, n) i;
END;

-- A lattice on the first few axes.  Gaussians on it have the volume of a chain,
-- to the power of that many.
CREATE FUNCTION shapes.lattice(d integer, axes integer, n integer, gap float8)
RETURNS TABLE (p float8[])
BEGIN ATOMIC
    SELECT ARRAY(SELECT gap * (i / (n ^ axis)::integer % n) FROM generate_series(0, axes - 1) axis)
           || array_fill(0::float8, ARRAY[d - axes])
    FROM generate_series(0, (n ^ axes)::integer - 1) i;
END;

-- n points, each on its own axis, all the same gap apart.
CREATE FUNCTION shapes.simplex(d integer, n integer, gap float8) RETURNS TABLE (p float8[])
BEGIN ATOMIC
    SELECT array_fill(0::float8, ARRAY[i - 1]) || gap / sqrt(2) || array_fill(0::float8, ARRAY[d - i])
    FROM generate_series(1, n) i;
END;

-- A sample of one of their Gaussians is nearest to it if its own coordinate is
-- the greatest.
CREATE FUNCTION shapes.simplex_volume(n integer, gap float8) RETURNS float8
RETURN (SELECT n * sum(exp(-x * x) * ((1 + shapes.erf(x + gap / sqrt(2))) / 2) ^ (n - 1)) / 20 / sqrt(pi())
        FROM generate_series(-100, 100) i, LATERAL (SELECT i / 20::float8) at(x)
        WHERE (n - 1) * ln(greatest((1 + shapes.erf(x + gap / sqrt(2))) / 2, 1e-300)) > -500);

-- The area of a union of unit discs, by Green's theorem over its exposed arcs.
CREATE FUNCTION shapes.disc_area(centers point[]) RETURNS float8
BEGIN ATOMIC
    WITH disc AS (SELECT DISTINCT c[0] AS x, c[1] AS y FROM unnest(centers) c)
    SELECT sum(b - a + x * (sin(b) - sin(a)) - y * (cos(b) - cos(a))) / 2
    FROM disc,
         LATERAL (SELECT range_agg(numrange((toward + turn - half)::numeric,
                                            (toward + turn + half)::numeric)) AS hidden
                  FROM disc other, unnest(ARRAY[0, 2 * pi()]) turn,
                       LATERAL (SELECT point(disc.x, disc.y) <-> point(other.x, other.y)) g(gap),
                       LATERAL (SELECT atan2(other.y - disc.y, other.x - disc.x),
                                       acos(least(gap / 2, 1))) arc(toward, half)
                  WHERE gap > 0 AND gap < 2) neighbors,
         unnest(nummultirange(numrange(-pi()::numeric / 2, 3 * pi()::numeric / 2))
                - coalesce(hidden, '{}')) exposed,
         LATERAL (SELECT lower(exposed)::float8, upper(exposed)::float8) ends(a, b);
END;

-- The relative errors of the volume aggregate and of the gains of greedy picks.
CREATE FUNCTION shapes.errors(kind text, points text, truth float8, OUT of_volume float8, OUT of_gains float8)
LANGUAGE plpgsql AS $$
BEGIN
    of_volume := abs(query_volume(points, shapes.unit(kind)) / truth - 1);
    SELECT abs(max(volume) / truth - 1) INTO of_gains
    FROM diverse_topk(points, 1000000, shapes.unit(kind), options => '{"until_covered": true}');
END $$;
