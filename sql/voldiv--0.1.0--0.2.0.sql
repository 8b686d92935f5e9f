-- voldiv 0.1.0 to 0.2.0

\echo Use "ALTER EXTENSION voldiv UPDATE TO '0.2.0'" to load this file. \quit

-- A new installation runs this after the script of 0.1.0, under the rules that
-- are stated there.  Users' views depend on the released objects, so it drops
-- and replaces none of them.

CREATE FUNCTION vol_share(
    columns text[] DEFAULT NULL,
    weights jsonb DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_share(text[], jsonb)
    IS 'picks divide among the values of each column in proportion to their weights';

CREATE FUNCTION vol_spread(columns text[] DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_spread(text[])
    IS 'an answer covers the space round its point, at every scale';

CREATE FUNCTION vol_facility(
    columns text[] DEFAULT NULL,
    samples integer DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_facility(text[], integer)
    IS 'an answer covers the answers that are close to it';

CREATE FUNCTION vol_auto(columns text[] DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_auto(text[])
    IS 'a preview: each column is covered according to what it holds';

CREATE FUNCTION vol_order(half float8 DEFAULT 60)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_order(float8)
    IS 'an answer gains more the earlier the query returns it';

CREATE FUNCTION volume_sieve_support(internal)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_sieve_support(internal)
    IS 'planner support for volume_sieve';

CREATE FUNCTION volume_sieve(text[], VARIADIC "any")
    RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE
    COST 5 SUPPORT volume_sieve_support;
COMMENT ON FUNCTION volume_sieve(text[], "any")
    IS 'internal: whether a row could change the proposed picks';
