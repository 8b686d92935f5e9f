-- Reading only what the picks need.  L is the same query with LIMIT k, and R
-- the same query with ORDER BY random() LIMIT k.

-- "psql -v rows=..." runs this file on a smaller shop.
\if :{?rows}
\else
    \set rows 1000000
\endif
SELECT bench.shop(:rows) AS shop, bench.shop(10 * :rows) AS tenfold \gset

\set assignment 'vol_pos(''{brand,category,color}'') + 20 * vol_score(''relevance'')'
\set unsorted 'TABLE ' :shop

CREATE FUNCTION pg_temp.page(query text, k integer, more text DEFAULT '') RETURNS text
RETURN format('SELECT * FROM diverse_rows(NULL::%s, %L, %s, %s%s)', :'shop', query, k, :'assignment', more);

-- As a pool runs a page, but without the round trip: the best of many on one
-- connection, in turns.
CREATE FUNCTION pg_temp.compare_repeated(workload text, query text, baseline text, target float8) RETURNS void
BEGIN ATOMIC
    SELECT bench.record(workload, min(bench.ms(query, 20)), min(bench.ms(baseline, 20)), target)
    FROM generate_series(1, 5);
END;

CREATE TEMP TABLE pages AS
SELECT name, k, shop, query, pg_temp.page(query, k, more) AS call, more
FROM (VALUES (:'shop'), (:'tenfold')) shops(shop),
     format('SELECT * FROM %s ORDER BY relevance DESC', shop) query,
     LATERAL (SELECT jsonb_agg(answer ORDER BY rank) FROM diverse_topk(query, 24, :assignment)) first_page(shown),
     LATERAL (VALUES ('k = 12, two of a brand', 12, $$, options => '{"max_per": {"brand": 2}}'$$),
                     ('k = 24', 24, ''),
                     ('k = 24, page 2', 24, format(', given => %L', shown))) calls(name, k, more);

SELECT bench.compare(format('shop by relevance, %s, against L', name), call, query || ' LIMIT ' || k,
                     CASE k WHEN 12 THEN 5 ELSE 10 END),
       pg_temp.compare_repeated('the same, repeated in one process', call, query || ' LIMIT ' || k, NULL)
FROM pages WHERE shop = :'shop' ORDER BY name;
SELECT pg_temp.compare_repeated(format('ten times the rows, %s', name), large.call, small.call, 1.5)
FROM pages small JOIN pages large USING (name) WHERE small.shop = :'shop' AND large.shop = :'tenfold' ORDER BY name;
SELECT bench.record(format('shop by relevance, %s, memory against 8 MB', name),
                    bench.mb(query, k, :'assignment' || more), 8, 1, 'MB')
FROM pages WHERE shop = :'shop' ORDER BY name;

-- With 16 clients, the time between two pages may be five times that for L.
SELECT call, query || ' LIMIT ' || k AS plain FROM pages WHERE shop = :'shop' AND name = 'k = 12, two of a brand' \gset
\set page_ms `bench/ms_per_statement :'DBNAME' :'call'`
\set limit_ms `bench/ms_per_statement :'DBNAME' :'plain'`
SELECT bench.record('pgbench, 16 clients, k = 12, against L', :page_ms, :limit_ms, 5);

SELECT call, query || ' LIMIT ' || k AS plain FROM pages WHERE shop = :'shop' AND name = 'k = 24' \gset
\set page_ms `bench/ms_per_statement :'DBNAME' :'call'`
\set limit_ms `bench/ms_per_statement :'DBNAME' :'plain'`
SELECT bench.record('pgbench, 16 clients, k = 24, against L', :page_ms, :limit_ms, 5);

SELECT call FROM pages WHERE shop = :'shop' AND name = 'k = 24, page 2' \gset
\set page_ms `bench/ms_per_statement :'DBNAME' :'call'`
SELECT bench.record('pgbench, 16 clients, k = 24, page 2, against L', :page_ms, :limit_ms, 5);

SELECT bench.compare('shop in no order, k = 24, against R',
                     pg_temp.page(:'unsorted', 24), bench.sample(:'unsorted', 24), 1);
SELECT bench.against_r('shop, pos on every column, k = 10, against R', :'unsorted', 10, 1.5);

-- diverse_explain would keep every row, so find a limit that the call fits in.
CREATE FUNCTION pg_temp.mb_that_suffice(call text) RETURNS integer
LANGUAGE plpgsql SET voldiv.max_memory = '1MB' AS $$
BEGIN
    FOR doublings IN 0..11 LOOP
        PERFORM set_config('voldiv.max_memory', (1 << doublings) || 'MB', true);
        BEGIN
            EXECUTE call;
            RETURN 1 << doublings;
        EXCEPTION WHEN configuration_limit_exceeded THEN
            NULL;
        END;
    END LOOP;
    RETURN NULL;
END $$;
SELECT bench.record(format('%s, %s, fits in, against 32 MB', shop, name),
                    pg_temp.mb_that_suffice(bench.topk('TABLE ' || shop, k, arguments)), 32, 1, 'MB')
FROM unnest(ARRAY[:'shop', :'tenfold']) shop,
     (VALUES ('no order', 24, :'assignment'), ('pos on every column', 10, $$'pos'$$)) calls(name, k, arguments);
DROP TABLE :tenfold;

-- Every thousandth row beats all before it, so no proposal lasts.
CREATE UNLOGGED TABLE hostile AS
SELECT sku, brand, category, color, size, in_stock, price,
       CASE WHEN sku % 1000 = 0 THEN 1 + sku / 1000.0 ELSE relevance END AS relevance, added, uid, description
FROM :shop;
ANALYZE hostile;
CREATE FUNCTION reading_all(query text) RETURNS void SET voldiv.read_all = on
LANGUAGE plpgsql AS 'BEGIN EXECUTE query; END';
SELECT bench.compare('a better row every thousand, against reading everything', call, format('SELECT reading_all(%L)', call), 1.5)
FROM pg_temp.page('TABLE hostile', 24) call;

-- A score that only breaks ties makes no proposal last either.
SELECT bench.compare('wide integers and a slight score, k = 100, against reading everything',
                     call, format('SELECT reading_all(%L)', call), 1.5)
FROM bench.topk('TABLE ' || bench.wide('int', :rows), 100, $$vol_pos() + 0.00001 * vol_score('c8')$$) call;

-- Two shards, which are databases of this server.
SELECT split_part(current_setting('unix_socket_directories'), ',', 1) AS socket,
       current_setting('port') AS port \gset
CREATE EXTENSION postgres_fdw;
CREATE TABLE sharded (LIKE :shop) PARTITION BY HASH (sku);
SELECT format('CREATE DATABASE shard%s', n) FROM generate_series(0, 1) n \gexec
CREATE EXTENSION dblink;
SELECT format($$CREATE SERVER shard%1$s FOREIGN DATA WRAPPER postgres_fdw
                OPTIONS (host %2$L, port %3$L, dbname 'shard%1$s', extensions 'voldiv',
                         async_capable 'true', fetch_size '1000', batch_size '1000')$$, n, :'socket', :'port'),
       format('CREATE USER MAPPING FOR CURRENT_USER SERVER shard%s', n),
       format($$SELECT dblink_exec('shard%s', 'CREATE EXTENSION voldiv;
                CREATE UNLOGGED TABLE shop (sku integer, brand text, category text, color text, size text, in_stock boolean,
                    price numeric, relevance float8, added timestamptz, uid uuid, description text)')$$, n),
       format($$CREATE FOREIGN TABLE sharded%1$s PARTITION OF sharded FOR VALUES WITH (MODULUS 2, REMAINDER %1$s)
                SERVER shard%1$s OPTIONS (table_name 'shop')$$, n)
FROM generate_series(0, 1) n \gexec
INSERT INTO sharded SELECT * FROM :shop WHERE sku <= 0.4 * :rows;
ANALYZE sharded;

SELECT bench.compare('two shards, k = 20, against R', pg_temp.page('TABLE sharded', 20), bench.sample('TABLE sharded', 20), 0.5);
SELECT bench.record('two shards, k = 20, rows received against all', value::float8, 0.4 * :rows, 0.02, '')
FROM diverse_explain('TABLE sharded', 20, :assignment) WHERE item = 'rows_read';

-- A process that has once freed a large block keeps its pages between calls.
CREATE UNLOGGED TABLE candidates AS
SELECT id, 0.9 - id / 1000.0::float8 AS similarity,
       ARRAY(SELECT (sin(axis * (id % 20)) + random() - 0.5)::real FROM generate_series(1, 384) axis) AS embedding
FROM generate_series(1, 200) id;
\set rerank 'SELECT * FROM diverse_rows(NULL::candidates, ''TABLE candidates'', 10, vol_gaussian(''{embedding}'', 0.5, unit => true) + vol_score(''similarity''))'
\connect
SELECT bench.ms(:'rerank', 50) AS new_ms \gset
SELECT length(repeat('x', 16000000));
SELECT bench.record('200 vectors of 384 dimensions, new process against grown', :new_ms, bench.ms(:'rerank', 50), 1.5);
