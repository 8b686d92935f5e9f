-- The grammar of trials.  To test another construct or kind, add a rule.
--
-- In a template, <symbol> stands for one of that symbol's rules, drawn by weight,
-- and @ for the schema.  A rule is drawn only where the feature that it needs is
-- present, and <symbol+f> adds the feature f.  The others are:
--
--   depth      subqueries may nest further
--   equality   v has = and <
--   array      v is an array
--   direct     this is the trial's own query, not the body of its view
--   view       the trial has a view, fuzz.trial_view
--   fallible   the assignment leaves the query's plan as it is
--
-- Every query has the columns k, n, t and v, so that any fits into any other, and
-- n is never negative.  Its result must not depend on the plan.  If the plan
-- decides whether it fails, it says /* may fail */.

CREATE TABLE fuzz.rule (symbol text, weight integer, needs text, template text, id serial);

INSERT INTO fuzz.rule VALUES
    ('statement', 15, NULL, '<query>'),
    ('statement', 4, NULL, '<crowded>'),
    ('statement', 1, NULL, 'WITH w AS <materialized> (<query>) <crowded+w>'),
    ('statement', 3, NULL, '<last>'),

    -- So many derivations of so few answers that auto should take the join path.
    ('crowded', 2, NULL, 'SELECT <columns> FROM <from> a JOIN <table> b ON a.k = b.k JOIN @.crowd p ON p.k = a.k JOIN @.crowd q ON q.k = b.k AND q.n > 0'),
    ('crowded', 1, NULL, 'SELECT <columns> FROM <table> a, @.r b, @.crowd p, @.crowd q WHERE <key> AND p.k = a.k AND q.k = p.k AND <condition>'),
    ('crowded', 3, NULL, 'SELECT a.k, p.n, a.t, a.v FROM <from> a JOIN @.crowd p USING (k) JOIN @.crowd q ON q.n = p.n'),

    -- What is only fit for the top level.
    ('last', 1, NULL, 'SELECT * FROM <from> a ORDER BY <order>'),
    ('last', 2, NULL, 'SELECT <columns> FROM <from> a JOIN <from> b ON <key> ORDER BY <order>'),
    ('last', 2, NULL, 'SELECT <columns>, b.k AS k2, a.v AS v2, ARRAY[a.t, b.t]::text[] AS ts FROM <from> a JOIN <from> b ON <key>'),
    ('last', 1, NULL, 'SELECT a.k, abs(7 % (b.n - 2)) AS n, a.t, b.v FROM <from> a JOIN <from> b ON <key> <where>'),
    ('last', 1, 'fallible', 'SELECT <columns> FROM <from> a JOIN <from> b ON <key> WHERE /* may fail */ 7 % (b.k - 5) < 3'),
    ('last', 1, 'fallible', 'SELECT <columns> FROM <from> a JOIN <from> b ON /* may fail */ a.k = b.t::integer <where>'),

    ('query', 16, NULL, '<select>'),
    ('query', 5, 'depth', 'WITH w AS <materialized> (<query>) <select+w>'),
    ('query', 1, 'depth', 'WITH w AS (<query>), z AS <materialized> (<select+w>) <select+w+z>'),
    ('query', 1, NULL, 'WITH RECURSIVE z AS (SELECT k::integer, 0 AS n, t, v FROM <anchor> a WHERE k < 3 UNION ALL <step>) <select+z>'),
    ('query', 1, NULL, '<shared>'),
    ('query', 1, 'depth', '(<query>) UNION ALL (<query>)'),
    ('query', 2, 'equality', '(<select>) <set_operator> (<select>)'),
    ('query', 1, 'equality', 'SELECT * FROM (<select>) a ORDER BY k DESC, n, t, v <limit>'),

    ('anchor', 1, NULL, '<stored>'), ('anchor', 1, 'w', 'w'),
    ('step', 1, NULL, 'SELECT k + 1, n + 1, t, v FROM z WHERE n < 2'),
    ('step', 1, NULL, 'SELECT b.k::integer, a.n + 1, a.t, a.v FROM z a JOIN @.s b ON b.n = a.k WHERE a.n < 2'),
    ('step', 2, NULL, '(WITH y AS (TABLE z) SELECT a.k + 1, a.n + 1, a.t, a.v FROM y a WHERE a.n < 2 AND a.k IN (SELECT k FROM y))'),
    ('step', 1, NULL, '(WITH y AS (TABLE z) SELECT a.k + 1, a.n + 1, a.t, a.v FROM y a JOIN (SELECT DISTINCT k FROM y) b USING (k) WHERE a.n < 2)'),

    -- WITH queries that go wrong unless they run once, and before their users.
    ('shared', 2, NULL, 'WITH y AS (SELECT k, n, t, v FROM <table> a WHERE fuzz.is_number(t)) SELECT <columns> FROM y a JOIN y b ON <key> WHERE a.t::integer > 1'),
    ('shared', 2, 'equality', 'WITH y AS (SELECT k, n, t, v, sum(fuzz.tick(k)::float8) AS tick FROM <table> a GROUP BY k, n, t, v) SELECT <columns> FROM y a JOIN y b USING (tick)'),
    ('shared', 1, NULL, 'WITH y AS (SELECT k, n, t, v, nextval(''fuzz.ticks'') AS tick FROM <table> a) SELECT <columns> FROM y a JOIN y b USING (tick)'),
    ('shared', 1, NULL, 'WITH y AS (SELECT k FROM @.crowd TABLESAMPLE BERNOULLI (50)) SELECT <columns_a> FROM <table> a WHERE (SELECT count(*) FROM y) = (SELECT count(*) FROM y)'),

    ('select', 5, NULL, 'SELECT <distinct> <columns_a> FROM <from> a <where_a>'),
    ('select', 9, NULL, 'SELECT <distinct> <columns> FROM <from> a JOIN <from> b ON <key> <where>'),
    ('select', 2, NULL, 'SELECT <columns> FROM <from> a, <from> b WHERE <key> AND <condition>'),
    ('select', 3, NULL, 'SELECT <distinct> <columns> FROM <from> a <outer> JOIN <from> b ON a.k = b.k <where>'),
    ('select', 1, NULL, 'SELECT <columns> FROM <from> a LEFT JOIN <from> b ON <key> AND <condition>'),
    ('select', 1, NULL, 'SELECT k, a.n, b.t, a.v FROM <from> a <outer> JOIN <from> b USING (k)'),
    ('select', 1, NULL, 'SELECT k, b.n, t, a.v FROM <from> a JOIN <from> b USING (k, t)'),
    ('select', 1, NULL, 'SELECT a.k, b.n, c.t, c.v FROM <from> a JOIN <table> b ON <key> JOIN <table> c ON c.k = b.n <where>'),
    ('select', 1, NULL, 'SELECT a.k, b.n, c.t, a.v FROM <table> a, <table> b, <table> c WHERE a.k = b.k AND b.n = c.n AND c.t = a.t'),
    ('select', 1, NULL, 'SELECT <columns> FROM <from> a, LATERAL (SELECT k, n, t, v FROM <table> x WHERE x.k = a.k <fence>) b'),
    ('select', 4, NULL, '<rare_select>'),
    ('select', 1, 'equality', 'SELECT a.k, <aggregate> AS n, min(a.t) AS t, a.v FROM <from> a <where_a> GROUP BY <grouping>'),

    ('rare_select', 1, 'equality', 'SELECT <columns> FROM @.r a JOIN @.s b ON a = b'),
    ('rare_select', 1, 'equality', 'SELECT <columns> FROM @.r a JOIN @.s b ON <key> AND a <comparison> b'),
    ('rare_select', 1, 'equality', 'SELECT * FROM @.s a NATURAL JOIN @.open_view b'),
    ('rare_select', 1, 'equality', 'SELECT DISTINCT ON (k) k, n, t, v FROM <from> a WHERE k IN (SELECT k FROM <table> x) ORDER BY k, n, t, v'),
    ('rare_select', 1, NULL, 'SELECT k, rank() OVER (PARTITION BY k ORDER BY n) AS n, t, v FROM <from> a'),
    ('rare_select', 1, NULL, 'SELECT k, generate_series(0, n::integer % 3) AS n, t, v FROM <from> a'),
    ('rare_select', 1, NULL, 'SELECT a.k, b.n, a.t, a.v FROM <from> a JOIN (VALUES (1, 2), (2, 0), (2, NULL)) b(k, n) USING (k)'),
    ('rare_select', 1, NULL, 'SELECT a.k, b.n, a.t, a.v FROM <from> a JOIN generate_series(1, 3) b(n) ON b.n = a.k'),
    ('rare_select', 1, NULL, 'SELECT a.k, b.n, a.t, a.v FROM <from> a, unnest(ARRAY[a.k, a.n]) b(n)'),
    ('rare_select', 1, NULL, 'SELECT a.k, b.n, a.t, a.v FROM <from> a, LATERAL (SELECT a.k % 2 AS n <fence>) b'),
    ('rare_select', 1, NULL, 'SELECT k, j.n, j.t, j.v FROM (<table> a JOIN (SELECT k FROM <table> x) b USING (k)) j'),
    ('rare_select', 1, NULL, 'SELECT <columns> FROM <table> c JOIN (<table> a <outer> JOIN <table> b ON a.k = b.k) ON c.k = a.n'),
    ('rare_select', 1, NULL, 'SELECT <columns> FROM @.parted a JOIN @.parent b ON a.ctid = b.ctid AND a.tableoid <> b.tableoid'),
    ('rare_select', 1, NULL, 'SELECT (x).k, (x).n, b.t, (x).v FROM (SELECT a AS x FROM <table> a) a JOIN <table> b ON (x).k = b.k'),
    ('rare_select', 1, NULL, 'SELECT <columns> FROM (SELECT k, n, t, v, 1 / (k - k) AS unread FROM @.r) a JOIN <table> b ON <key>'),
    ('rare_select', 1, NULL, 'SELECT <columns> FROM (SELECT k, n, t, v FROM <from> x ORDER BY n + k) a JOIN <table> b ON <key>'),

    ('from', 4, NULL, '<table>'),
    ('from', 1, 'depth', '(<query>)'),

    ('table', 2, NULL, '<stored>'), ('table', 3, 'w', 'w'), ('table', 3, 'z', 'z'), ('table', 2, 'view', 'fuzz.trial_view'),
    ('stored', 6, NULL, '@.r'), ('stored', 6, NULL, '@.s'), ('stored', 4, NULL, '@.u'), ('stored', 1, NULL, '@.parted'),
    ('stored', 2, 'direct', '@.guarded'), ('stored', 5, NULL, '<view>'), ('stored', 2, NULL, '<rare_table>'),
    ('rare_table', 1, NULL, '@.parent'), ('rare_table', 1, NULL, 'ONLY @.parent'), ('rare_table', 1, NULL, '@.snapshot'),
    ('rare_table', 1, 'direct', '@.inlined()'),
    ('rare_table', 1, NULL, '@.empty'), ('rare_table', 1, NULL, '@.denied'), ('rare_table', 2, NULL, '@.some_columns'),
    ('view', 2, NULL, '@.open_view'), ('view', 2, NULL, '@.invoker_view'), ('view', 1, NULL, '@.barrier_view'),
    ('view', 1, NULL, '@.granted_barrier_view'),
    ('view', 1, NULL, '@.schema_view'), ('view', 1, NULL, '@.function_view'), ('view', 1, NULL, '@.nested_view'),
    ('view', 1, NULL, '@.column_view'), ('view', 1, NULL, '@.fenced_view'), ('view', 1, NULL, '@.policy_view'),

    -- Symbols that end in _a read only a; the others read a and b.
    ('columns_a', 3, NULL, 'a.k, a.n, a.t, a.v'),
    ('columns_a', 1, NULL, 'a.k, <number_a> AS n, <text_a> AS t, a.v'),
    ('columns', 2, NULL, 'a.k, b.n, a.t, b.v'),
    ('columns', 1, NULL, 'b.k, b.n, a.t, a.v'),
    ('columns', 1, NULL, 'a.k, a.n, a.t, a.v'),
    ('columns', 3, NULL, '<side>.k, <number> AS n, <text> AS t, <side>.v'),
    ('side', 1, NULL, 'a'), ('side', 1, NULL, 'b'),
    ('number_a', 2, NULL, 'a.k'), ('number_a', 2, NULL, '(a.n + a.k) % 3'), ('number_a', 1, NULL, 'coalesce(a.n, 0)'),
    ('number_a', 1, NULL, '1'), ('number_a', 1, NULL, 'length(a.t)'),
    ('number_a', 1, NULL, '(SELECT max(x.n) FROM <table> x WHERE x.k = a.k)'),
    ('number', 4, NULL, '<number_a>'), ('number', 4, NULL, 'b.n'), ('number', 1, NULL, 'greatest(a.n, b.n)'),
    ('text_a', 2, NULL, 'upper(a.t)'), ('text_a', 1, NULL, 'NULL::text'), ('text_a', 1, NULL, '''a''::text'),
    ('text_a', 1, NULL, 'CASE WHEN a.v IS NULL THEN ''b'' ELSE a.t END'),
    ('text', 4, NULL, '<text_a>'), ('text', 4, NULL, 'b.t'), ('text', 1, NULL, 'coalesce(b.t, a.t)'),

    ('key', 12, NULL, 'a.k = b.k'), ('key', 3, NULL, 'a.n = b.k'), ('key', 2, NULL, 'a.t = b.t'),
    ('key', 4, 'equality', 'a.v = b.v'), ('key', 1, NULL, 'a.k + 1 = b.k'), ('key', 1, NULL, '(a.k, a.t) = (b.k, b.t)'),
    ('key', 1, NULL, 'a.k IS NOT DISTINCT FROM b.k'), ('key', 1, NULL, 'a.t = b.t COLLATE "C"'),
    ('key', 1, NULL, 'a.k = b.k AND a.n = b.k'), ('key', 1, NULL, 'coalesce(a.k, 1) = b.n::float8'),
    ('key', 1, NULL, '(a.k = b.k AND a.n < 2 OR a.k = b.k AND <condition>)'),

    ('where_a', 2, NULL, ''), ('where_a', 2, NULL, 'WHERE <condition_a>'),
    ('where', 3, NULL, ''), ('where', 2, NULL, 'WHERE <condition>'),
    ('condition_a', 3, NULL, 'a.n <comparison> 2'), ('condition_a', 1, NULL, 'a.k IN (1, 2, 4, NULL)'),
    ('condition_a', 1, NULL, 'a.v IS NOT NULL'), ('condition_a', 2, NULL, 'fuzz.peek(a.t)'),
    ('condition_a', 1, 'direct', 'a.k <comparison> $1::integer'),
    ('condition_a', 1, NULL, 'CASE WHEN fuzz.is_number(a.t) THEN a.t::integer > 1 ELSE true END'),
    ('condition_a', 2, NULL, '<not> EXISTS (SELECT FROM <from> x WHERE x.k = a.n)'),
    ('condition_a', 2, NULL, 'a.k <not> IN (SELECT x.n FROM <from> x WHERE x.n > 0)'),
    ('condition_a', 1, 'equality', '(a.k, a.v) IN (SELECT x.k, x.v FROM <table> x)'),
    ('condition_a', 1, NULL, 'a.n >= (SELECT avg(x.n) FROM <table> x WHERE x.k = a.k)'),
    ('condition_a', 3, NULL, '<rare_condition_a>'),
    ('rare_condition_a', 1, NULL, 'EXISTS (WITH y AS (SELECT x.n FROM <table> x WHERE x.k = a.k) SELECT FROM y, y y2 WHERE y.n < y2.n)'),
    ('rare_condition_a', 1, NULL, 'EXISTS (SELECT count(*) FROM <table> x WHERE x.k = a.k HAVING count(*) <comparison> 2)'),
    ('rare_condition_a', 1, NULL, 'EXISTS (SELECT FROM <table> x WHERE x.k = a.k AND x.n IN (SELECT k FROM <table> y WHERE y.t = a.t))'),
    ('rare_condition_a', 1, NULL, 'EXISTS (SELECT FROM <table> x WHERE x.n > a.n <exists_limit>)'),
    ('rare_condition_a', 1, NULL, 'a.k >= ALL (SELECT x.n FROM <table> x WHERE x.t = a.t)'),
    ('rare_condition_a', 1, NULL, 'a.n IN (SELECT x.k - a.k FROM <table> x)'),
    ('rare_condition_a', 1, NULL, 'ROW(a.n, a.t) IS NOT NULL'),
    ('rare_condition_a', 1, NULL, '(SELECT count(*) FROM <table> x) <comparison> 8'),
    ('condition', 6, NULL, '<condition_a>'), ('condition', 1, NULL, 'b.t <> ''a'''), ('condition', 1, NULL, 'fuzz.peek(b.t)'),
    ('condition', 2, NULL, 'a.n <comparison> b.n'), ('condition', 1, 'equality', 'a.v <comparison> b.v'),
    ('condition', 2, NULL, '(a.n, a.t) <comparison> (b.n, b.t)'), ('condition', 1, NULL, '(<condition_a> OR b.n IS NULL)'),
    ('condition', 1, NULL, '<not> EXISTS (SELECT FROM <table> x WHERE x.k = a.k AND x.n = b.n)'),

    ('comparison', 1, NULL, '='), ('comparison', 1, NULL, '<>'), ('comparison', 1, NULL, '<='), ('comparison', 1, NULL, '>='),
    ('comparison', 1, NULL, '<'), ('comparison', 1, NULL, 'IS DISTINCT FROM'),
    ('not', 2, NULL, ''), ('not', 1, NULL, 'NOT'),
    ('distinct', 3, NULL, ''), ('distinct', 1, 'equality', 'DISTINCT'),
    ('outer', 2, NULL, 'LEFT'), ('outer', 1, NULL, 'RIGHT'), ('outer', 1, NULL, 'FULL'),
    ('materialized', 4, NULL, ''), ('materialized', 1, NULL, 'MATERIALIZED'), ('materialized', 1, NULL, 'NOT MATERIALIZED'),
    ('fence', 1, NULL, ''), ('fence', 1, NULL, 'OFFSET 0'),
    ('limit', 2, NULL, 'LIMIT 5'), ('limit', 1, NULL, 'OFFSET 2'), ('limit', 1, NULL, 'FETCH FIRST 3 ROWS WITH TIES'),
    ('exists_limit', 1, NULL, ''), ('exists_limit', 1, NULL, 'LIMIT 1'), ('exists_limit', 1, NULL, 'OFFSET 1'),
    ('order', 1, NULL, 'n DESC'), ('order', 1, NULL, 't NULLS FIRST, k'),
    ('set_operator', 3, NULL, 'UNION'), ('set_operator', 1, NULL, 'INTERSECT'), ('set_operator', 1, NULL, 'EXCEPT'),
    ('set_operator', 1, NULL, 'EXCEPT ALL'),
    ('aggregate', 2, NULL, 'count(*)'), ('aggregate', 1, NULL, 'sum(a.n)'), ('aggregate', 1, NULL, 'count(DISTINCT a.t)'),
    ('grouping', 3, NULL, 'a.k, a.v'), ('grouping', 1, NULL, 'a.k, a.v HAVING count(a.n) > 0'), ('grouping', 1, NULL, 'ROLLUP (a.k, a.v)'),

    ('view_options', 1, NULL, ''), ('view_options', 1, NULL, 'WITH (security_barrier)'),
    ('view_options', 1, NULL, 'WITH (security_invoker)'),
    ('setting', 9, NULL, ''), ('setting', 1, NULL, 'SET LOCAL enable_hashjoin = off;'),
    ('setting', 1, NULL, 'SET LOCAL join_collapse_limit = 1;'), ('setting', 1, NULL, 'SET LOCAL IntervalStyle = sql_standard;'),
    ('role', 1, NULL, 'regress_fuzz_owner'), ('role', 1, NULL, 'regress_fuzz_reader'),

    -- A kind also needs its ball in oracle.sql.  Weights are exact in binary.
    ('assignment', 5, NULL, '[<term>]'), ('assignment', 1, NULL, '[<term>, <term>]'),
    ('term', 4, NULL, '{"kind": "pos"}'),
    ('term', 2, NULL, '{"kind": "pos", "columns": <names>, "weights": {"k": 2.5, "t": 0.5}<tuning>}'),
    ('term', 2, NULL, '{"kind": "elem", "columns": <names><tuning>}'),
    ('term', 2, NULL, '{"kind": "hierarchy", "columns": <names><tuning>}'),
    ('term', 8, 'array', '{"kind": "set", "columns": ["v"]<tuning>}'),
    ('term', 1, NULL, '{"kind": "score", "score": "n"}'),
    ('term', 2, NULL, '{"kind": "share", "columns": <names>, "weights": {"k": 3}}'),
    ('term', 1, NULL, '{"kind": "order", "half": 2}'),
    ('term', 3, NULL, '{"kind": "provenance"}'),
    ('names', 1, NULL, '["k", "n"]'), ('names', 1, NULL, '["t", "k"]'), ('names', 1, NULL, '["n", "t", "k"]'),
    ('names', 1, NULL, '["v", "n"]'),
    ('tuning', 3, NULL, ''), ('tuning', 1, NULL, ', "decay": 0.5'), ('tuning', 1, NULL, ', "factor": 0.25');
