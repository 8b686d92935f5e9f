-- Helpers for bench/NN_name.sql.  bench/run loads this once, discards what a
-- benchmark's statements return, and prints the recorded rows after each file.

CREATE SCHEMA bench;

CREATE TABLE bench.results (
    line     serial,
    workload text NOT NULL,
    measured float8,
    baseline float8,
    target   float8,
    unit     text,

    -- For bench/run to time: see bench.compare.
    query          text,
    baseline_query text,
    settings       text
);

CREATE FUNCTION bench.figure(value float8, unit text) RETURNS text
RETURN round(value::numeric, CASE WHEN abs(value) < 10 THEN 2
                                  WHEN abs(value) < 100 THEN 1 ELSE 0 END)
       || coalesce(' ' || nullif(unit, ''), '');

CREATE VIEW bench.report AS
SELECT workload,
       lpad(bench.figure(measured, unit), 14) AS measured,
       lpad(bench.figure(baseline, unit), 14) AS baseline,
       round((measured / nullif(baseline, 0))::numeric, 2) AS ratio,
       target AS "at most",
       CASE WHEN target IS NULL THEN ''
            WHEN measured <= target * baseline THEN 'met'
            ELSE 'MISSED' END AS verdict
FROM bench.results
ORDER BY line;

-- One row of the report.  The target is the most that measured / baseline may
-- be; a row without one is there for comparison.
CREATE FUNCTION bench.record(workload text, measured float8, baseline float8,
                             target float8 DEFAULT NULL, unit text DEFAULT 'ms')
RETURNS void
BEGIN ATOMIC
    INSERT INTO bench.results (workload, measured, baseline, target, unit)
    VALUES (workload, measured, baseline, target, unit);
END;

-- The best time of several runs, in milliseconds.  EXECUTE without INTO reads
-- every row and, unlike a cursor, allows a parallel plan.
CREATE FUNCTION bench.ms(query text, runs integer DEFAULT 5) RETURNS float8
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    best    float8;
BEGIN
    FOR run IN 1..runs LOOP
        started := clock_timestamp();
        EXECUTE query;
        best := least(best, 1000 * extract(epoch FROM clock_timestamp() - started));
    END LOOP;
    RETURN best;
END $$;

-- Have bench/run time one query against another once the file has ended, under
-- the settings made so far.  Neither can use a temporary object.
CREATE FUNCTION bench.compare(workload text, query text, baseline text,
                              target float8 DEFAULT NULL)
RETURNS void
BEGIN ATOMIC
    INSERT INTO bench.results (workload, target, unit, query, baseline_query, settings)
    SELECT workload, target, 'ms', query, baseline,
           string_agg(format('SET %s = %L;', name, setting), ' ')
    FROM pg_settings WHERE source = 'session';
END;

-- The psql script that does so: the best of five, each on a new connection, as a
-- warm one hides page faults and the loading of libraries.  The sides take
-- turns, so that a busy spell of the machine falls on both.
CREATE VIEW bench.turns AS
SELECT format(E'\\connect\n%s\nSELECT bench.ms(%L, 1) AS ms \\gset\n'
              'UPDATE bench.results SET %3$I = least(%3$I, :ms) WHERE line = %4$s;',
              settings, timed, side, line)
FROM bench.results, generate_series(1, 5) run,
     LATERAL (VALUES ('baseline', baseline_query), ('measured', query)) sides(side, timed)
WHERE query IS NOT NULL
ORDER BY line, run, side;

-- What users run today for k varied rows.
CREATE FUNCTION bench.sample(query text, k integer) RETURNS text
RETURN format('SELECT * FROM (%s) answers ORDER BY random() LIMIT %s', query, k);

-- R, the time that it takes.
CREATE FUNCTION bench.r(query text, k integer) RETURNS float8
RETURN bench.ms(bench.sample(query, k));

-- The text of a diverse_topk call; arguments is the SQL that follows k.
CREATE FUNCTION bench.topk(query text, k integer, arguments text DEFAULT $$'pos'$$)
RETURNS text
RETURN format('SELECT * FROM diverse_topk(%L, %s, %s)', query, k, arguments);

-- Record diverse_topk against R.
CREATE FUNCTION bench.against_r(workload text, query text, k integer, target float8,
                                arguments text DEFAULT $$'pos'$$)
RETURNS void
RETURN bench.compare(workload, bench.topk(query, k, arguments),
                     bench.sample(query, k), target);

-- The peak memory of a selection, in megabytes.
CREATE FUNCTION bench.mb(query text, k integer, arguments text DEFAULT $$'pos'$$)
RETURNS float8
LANGUAGE plpgsql AS $$
DECLARE
    memory text;
BEGIN
    EXECUTE format('SELECT value FROM diverse_explain(%L, %s, %s) WHERE item = %L',
                   query, k, arguments, 'memory')
    INTO STRICT memory;
    RETURN pg_size_bytes(memory) / 1048576.0;
END $$;

-- Is this real-data schema loaded?  If not, the report says so.
CREATE FUNCTION bench.has_data(schema text) RETURNS boolean
LANGUAGE plpgsql AS $$
BEGIN
    IF to_regnamespace(schema) IS NULL THEN
        PERFORM bench.record(format('skipped: no "%s" in VOLDIV_DATA', schema), NULL, NULL);
    END IF;
    RETURN to_regnamespace(schema) IS NOT NULL;
END $$;

-- The name of a "wide" table, created on first use: eight skewed columns c1 to
-- c8, with 10 to 100,000 values.  Both types hold the same numbers.
CREATE FUNCTION bench.wide(type text DEFAULT 'int', rows integer DEFAULT 1000000)
RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    name    text := format('bench.wide_%s_%s', type, rows);
    pattern text;
    columns text;
BEGIN
    IF to_regclass(name) IS NOT NULL THEN
        RETURN name;
    END IF;
    CASE type
        WHEN 'int' THEN pattern := 'floor(%s * random() ^ 3)::int AS c%s';
        WHEN 'text' THEN pattern := '''value-'' || floor(%s * random() ^ 3)::int AS c%s';
        ELSE RAISE 'the type of a wide table is "int" or "text", not "%"', type;
    END CASE;
    SELECT string_agg(format(pattern, size, n), ', ' ORDER BY n) INTO columns
    FROM unnest('{10,50,100,1000,5000,10000,50000,100000}'::int[])
         WITH ORDINALITY AS c(size, n);

    PERFORM setseed(0.5);
    EXECUTE format('CREATE UNLOGGED TABLE %s AS SELECT %s FROM generate_series(1, %s)',
                   name, columns, rows);
    EXECUTE format('ANALYZE %s', name);
    RETURN name;
END $$;

-- The name of a "shop", a table as applications have them, created on first use.
CREATE FUNCTION bench.shop(rows integer DEFAULT 1000000) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    name text := format('bench.shop_%s', rows);
BEGIN
    IF to_regclass(name) IS NOT NULL THEN
        RETURN name;
    END IF;
    PERFORM setseed(0.5);
    EXECUTE format($sql$
        CREATE UNLOGGED TABLE %1$s AS
        SELECT i AS sku, 'brand-' || floor(2000 * random() ^ 3) AS brand, 'cat-' || floor(300 * random() ^ 2) AS category,
               'color-' || floor(20 * random() ^ 2) AS color, (ARRAY['S', 'M', 'L', 'XL'])[1 + floor(4 * random())] AS size,
               random() < 0.9 AS in_stock, round((5 + 500 * random() ^ 3)::numeric, 2) AS price, random() AS relevance,
               now() - random() * interval '900 days' AS added, md5(i::text)::uuid AS uid,
               repeat(md5(i::text), 8) AS description
        FROM generate_series(1, %2$s) i;
        ALTER TABLE %1$s ADD PRIMARY KEY (sku);
        CREATE INDEX ON %1$s (relevance);
        CREATE INDEX ON %1$s (brand);
        CREATE INDEX ON %1$s (color);
        CREATE INDEX ON %1$s (size);
        ANALYZE %1$s$sql$, name, rows);
    RETURN name;
END $$;
