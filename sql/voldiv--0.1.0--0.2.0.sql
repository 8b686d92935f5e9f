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

CREATE FUNCTION diverse_rank(
    answer anyelement,
    k integer,
    assignment volume_assignment DEFAULT 'pos')
    RETURNS integer
    AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diverse_rank(anyelement, integer, volume_assignment)
    IS 'the rank of the row among the k of its partition that cover the most';

-- An aggregate cannot have a default, so these twins lack the assignment.

CREATE FUNCTION volume_step(internal, anyelement)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_step(internal, anyelement)
    IS 'aggregate transition function';

CREATE FUNCTION volume_unstep(internal, anyelement)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_unstep(internal, anyelement)
    IS 'aggregate inverse transition function';

CREATE AGGREGATE volume(answer anyelement) (
    SFUNC = volume_step,
    STYPE = internal,
    SSPACE = 8192,
    FINALFUNC = volume_final,
    COMBINEFUNC = volume_combine,
    SERIALFUNC = volume_serialize,
    DESERIALFUNC = volume_deserialize,
    MSFUNC = volume_step,
    MINVFUNC = volume_unstep,
    MSTYPE = internal,
    MSSPACE = 8192,
    MFINALFUNC = volume_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE volume(anyelement)
    IS 'the measure of all that the rows cover under pos';

CREATE FUNCTION diverse_agg_step(internal, anynonarray, integer)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diverse_agg_step(internal, anynonarray, integer)
    IS 'aggregate transition function';

CREATE FUNCTION diverse_agg_final(internal, anynonarray, integer)
    RETURNS anyarray
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diverse_agg_final(internal, anynonarray, integer)
    IS 'aggregate final function';

CREATE AGGREGATE diverse_agg(answer anynonarray, k integer) (
    SFUNC = diverse_agg_step,
    STYPE = internal,
    SSPACE = 2048,
    FINALFUNC = diverse_agg_final,
    FINALFUNC_EXTRA,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE diverse_agg(anynonarray, integer)
    IS 'the k rows that cover the most under pos, in the order picked';
