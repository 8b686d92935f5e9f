-- However few rows are read or kept, the picks are those of reading them all.
\set ECHO none
\i test/sql/oracle.sql
\set ECHO all

-- A big table is sifted.  The planner is made to take this one for big.
CREATE TABLE t (n integer, a integer, b bigint, c integer CHECK (c IN (1, 2, 3, 4)),
                tags integer[], s float8, filler text) WITH (autovacuum_enabled = off);
CREATE INDEX ON t (a);

CREATE PROCEDURE fill(nrows integer, shape text, pretended real) LANGUAGE plpgsql AS $$
DECLARE
    spread integer := random_of(3, 8, 40, 400);
BEGIN
    TRUNCATE t;
    INSERT INTO t
    SELECT n,
           nullif(CASE shape
               WHEN 'rare values last' THEN floor(spread * random() * (n::float8 / nrows) ^ 8)
               WHEN 'runs' THEN n * spread / nrows
               ELSE floor(spread * random() ^ 4) END, 3),
           CASE shape WHEN 'rare values last' THEN greatest(1, n - nrows + 6) ELSE floor(50 * random() ^ 6) END,
           nullif(random_int(0, 4), 0),
           ARRAY[random_int(1, 2), floor(spread * random() ^ 3)],
           CASE WHEN random() < 0.98 THEN CASE shape
               WHEN 'best rows last' THEN n::float8 / nrows
               WHEN 'a better row now and then' THEN CASE WHEN n % 100 = 0 THEN n / 1000.0 ELSE 0 END
               WHEN 'ties' THEN floor(5 * random() ^ 40)
               ELSE random() END END
    FROM generate_series(1, nrows) n;
    INSERT INTO t SELECT * FROM t WHERE n % 7 = 0;
    ANALYZE t;
    UPDATE pg_class SET reltuples = pretended WHERE oid = 't'::regclass AND pretended > 0;
END $$;

CREATE FUNCTION picks(read_all boolean, query text, k integer, assignment volume_assignment,
                      given jsonb, options jsonb) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('voldiv.read_all', read_all::text, true);
    RETURN (SELECT coalesce(jsonb_agg(p ORDER BY rank), '[]')
            FROM diverse_topk(query, k, assignment, given => given, options => options) p);
END $$;

-- Compares two pages, and returns how the first was read.
CREATE FUNCTION trial() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    has_tags boolean := random() < 0.3;
    query text := format('SELECT a, b, c, s%s%s FROM t %s', CASE WHEN has_tags THEN ', tags' END,
                         random_of(''::text, ', n', ', n, filler'),
                         random_of(''::text, '', '', 'WHERE n % 3 > 0', 'ORDER BY s DESC NULLS LAST',
                                   'ORDER BY s DESC', 'ORDER BY s', 'ORDER BY a'));
    k integer := random_of(1, 3, 5, 12, 30);
    assignment volume_assignment;
    kind text;
    options jsonb := random_of('{}'::jsonb, '{}', '{}', '{"max_per": {"a": 1}}', '{"max_per": {"c": 3}}',
                               '{"until_covered": true}', '{"key": ["a", "b"]}', '{"max_per_page": {"c": 2}}',
                               CASE WHEN has_tags THEN '{"max_per_member": {"tags": 4}}' ELSE '{}' END::jsonb);
    given jsonb;
    expected jsonb;
    nrows bigint;
    nread bigint;
BEGIN
    FOR i IN 1 .. random_of(1, 2, 2, 3) LOOP
        kind := random_of('pos'::text, 'pos', 'pos', 'elem', 'hierarchy', 'share', 'order', 'score', 'score',
                          CASE WHEN has_tags THEN 'set' ELSE 'pos' END, 'shape');
        assignment := (SELECT coalesce(assignment + term, term) FROM (SELECT CASE kind
            WHEN 'score' THEN random_of(0.1, 1, 20) * vol_score('s')
            WHEN 'shape' THEN random_of(vol_ball('{b}', 0.75), vol_gaussian('{b}', 0.5))
            WHEN 'set' THEN random_term(kind, '{tags}')
            ELSE random_of(1, 0.3) * random_term(kind, '{a,b,c}') END) drawn (term));
    END LOOP;

    FOR page IN 1 .. 2 LOOP
        expected := picks(true, query, k, assignment, given, options);
        IF picks(false, query, k, assignment, given, options) <> expected THEN
            RAISE WARNING 'other picks for %, k = %, %, %, given %', query, k, assignment, options, given;
        END IF;
        -- Now and then answers that were no page, some of them gone; or only keys.
        given := CASE WHEN random() < 0.7 THEN jsonb_path_query_array(expected, '$[*].answer')
                      ELSE jsonb_path_query_array(expected, '$[last, 0].answer') || '[{"a": 1, "b": 0}, {"a": 1, "b": 99}]' END;
        IF options ? 'key' AND random() < 0.7 THEN
            given := (SELECT jsonb_agg(answer - '{c,s,n}'::text[]) FROM jsonb_array_elements(given) answer);
        END IF;
    END LOOP;

    EXECUTE format('SELECT count(*) FROM (%s) q', query) INTO nrows;
    SELECT value INTO nread FROM diverse_explain(query, k, assignment, options => options) WHERE item = 'rows_read';
    RETURN CASE WHEN nread < nrows THEN 'stopped early' WHEN nread = nrows THEN 'one pass' ELSE 'more passes' END;
END $$;

CREATE FUNCTION trials(nrows integer, pretended real, ntrials integer) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    shape text;
BEGIN
    FOREACH shape IN ARRAY '{skewed, rare values last, best rows last, a better row now and then, ties, runs}'::text[]
    LOOP
        CALL fill(nrows, shape, pretended);
        RETURN QUERY SELECT trial() FROM generate_series(1, ntrials);
    END LOOP;
END $$;

SET jit = off;
SET max_parallel_workers_per_gather = 0;
SELECT setseed(0.14);
SELECT how, count(*) >= 10 AS often FROM trials(200, 0, 40) how GROUP BY how ORDER BY how;
SELECT how, count(*) >= 10 AS often FROM trials(4000, 1e9, 25) how GROUP BY how ORDER BY how;
