-- Random numbers that are the same on every server, as random()'s are not: the
-- hash of a counter.  Hash partitions rely on that function never changing.

CREATE UNLOGGED SEQUENCE fuzz.seed MINVALUE 0;
CREATE UNLOGGED SEQUENCE fuzz.draws;

CREATE FUNCTION fuzz.start_from(seed bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM setval('fuzz.seed', seed), setval('fuzz.draws', 1);
END $$;

-- From 1 to n.
CREATE FUNCTION fuzz.draw(n integer) RETURNS integer
RETURN 1 + (hashint8extended(nextval('fuzz.draws'), currval('fuzz.seed')) & 2147483647) % n;

CREATE FUNCTION fuzz.one_of(choices text[]) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN choices[fuzz.draw(cardinality(choices))];
END $$;
