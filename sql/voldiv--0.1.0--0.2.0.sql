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

--
-- Arguments as drivers send them
--
-- Each function that takes a query gets a second form, for a bigint k, params
-- of many types, and JSON as json or as a string.  Its query is a bpchar, which
-- loses to the preferred type text wherever both forms fit.  In every other
-- place the two have types of one category.  So a call that fits the first form
-- is never ambiguous, even with no type known, and still goes there.
--

CREATE TYPE voldiv_argument;

CREATE FUNCTION voldiv_argument_in(cstring)
    RETURNS voldiv_argument
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION voldiv_argument_in(cstring) IS 'I/O';

CREATE FUNCTION voldiv_argument_out(voldiv_argument)
    RETURNS cstring
    AS 'textout' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION voldiv_argument_out(voldiv_argument) IS 'I/O';

CREATE FUNCTION voldiv_argument_recv(internal)
    RETURNS voldiv_argument
    AS 'textrecv' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION voldiv_argument_recv(internal) IS 'I/O';

CREATE FUNCTION voldiv_argument_send(voldiv_argument)
    RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION voldiv_argument_send(voldiv_argument) IS 'I/O';

CREATE TYPE voldiv_argument (
    INPUT = voldiv_argument_in,
    OUTPUT = voldiv_argument_out,
    RECEIVE = voldiv_argument_recv,
    SEND = voldiv_argument_send,
    INTERNALLENGTH = VARIABLE,
    STORAGE = extended
);
COMMENT ON TYPE voldiv_argument
    IS 'the text of a parameter or of JSON, which common types turn into by themselves';

CREATE FUNCTION voldiv_argument_of(anyelement)
    RETURNS voldiv_argument
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION voldiv_argument_of(anyelement)
    IS 'implementation of the casts to voldiv_argument';

CREATE CAST (text AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (varchar AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (bpchar AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (name AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (json AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (jsonb AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (bool AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (int2 AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (int4 AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (int8 AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (numeric AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (float4 AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (float8 AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (date AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (time AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (timestamp AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (timestamptz AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (interval AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (uuid AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (bytea AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
CREATE CAST (inet AS voldiv_argument) WITH FUNCTION voldiv_argument_of(anyelement) AS IMPLICIT;
COMMENT ON CAST (text AS voldiv_argument) IS 'as text';
COMMENT ON CAST (varchar AS voldiv_argument) IS 'as text';
COMMENT ON CAST (bpchar AS voldiv_argument) IS 'as text';
COMMENT ON CAST (name AS voldiv_argument) IS 'as text';
COMMENT ON CAST (json AS voldiv_argument) IS 'as text';
COMMENT ON CAST (jsonb AS voldiv_argument) IS 'as text';
COMMENT ON CAST (bool AS voldiv_argument) IS 'as text';
COMMENT ON CAST (int2 AS voldiv_argument) IS 'as text';
COMMENT ON CAST (int4 AS voldiv_argument) IS 'as text';
COMMENT ON CAST (int8 AS voldiv_argument) IS 'as text';
COMMENT ON CAST (numeric AS voldiv_argument) IS 'as text';
COMMENT ON CAST (float4 AS voldiv_argument) IS 'as text';
COMMENT ON CAST (float8 AS voldiv_argument) IS 'as text';
COMMENT ON CAST (date AS voldiv_argument) IS 'as text';
COMMENT ON CAST (time AS voldiv_argument) IS 'as text';
COMMENT ON CAST (timestamp AS voldiv_argument) IS 'as text';
COMMENT ON CAST (timestamptz AS voldiv_argument) IS 'as text';
COMMENT ON CAST (interval AS voldiv_argument) IS 'as text';
COMMENT ON CAST (uuid AS voldiv_argument) IS 'as text';
COMMENT ON CAST (bytea AS voldiv_argument) IS 'as text';
COMMENT ON CAST (inet AS voldiv_argument) IS 'as text';

CREATE CAST (json AS volume_assignment) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (json AS volume_assignment) IS 'reads the JSON form';

CREATE FUNCTION diverse_topk(
    query bpchar,
    k bigint,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    given voldiv_argument DEFAULT NULL,
    options voldiv_argument DEFAULT NULL)
    RETURNS TABLE (rank integer, gain float8, volume float8, answer jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_topk(bpchar, bigint, volume_assignment, voldiv_argument[], voldiv_argument, voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION diverse_rows(
    rowtype anyelement,
    query bpchar,
    k bigint,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    given voldiv_argument DEFAULT NULL,
    options voldiv_argument DEFAULT NULL)
    RETURNS SETOF anyelement
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_rows(anyelement, bpchar, bigint, volume_assignment, voldiv_argument[], voldiv_argument, voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION diverse_records(
    query bpchar,
    k bigint,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    given voldiv_argument DEFAULT NULL,
    options voldiv_argument DEFAULT NULL)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_records(bpchar, bigint, volume_assignment, voldiv_argument[], voldiv_argument, voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION diverse_explain(
    query bpchar,
    k bigint,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    given voldiv_argument DEFAULT NULL,
    options voldiv_argument DEFAULT NULL)
    RETURNS TABLE (item text, value text)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_explain(bpchar, bigint, volume_assignment, voldiv_argument[], voldiv_argument, voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION query_volume(
    query bpchar,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    answers voldiv_argument DEFAULT NULL)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION query_volume(bpchar, volume_assignment, voldiv_argument[], voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION answer_provenance(
    query bpchar,
    params voldiv_argument[] DEFAULT NULL,
    answers voldiv_argument DEFAULT NULL)
    RETURNS TABLE (answer jsonb, source regclass, row_id tid)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION answer_provenance(bpchar, voldiv_argument[], voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION diverse_annotations(
    query bpchar,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL,
    given voldiv_argument DEFAULT NULL)
    RETURNS TABLE (node integer, parent integer, source text, tuple jsonb, gain float8, best float8)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION diverse_annotations(bpchar, volume_assignment, voldiv_argument[], voldiv_argument)
    IS 'as the form that takes a text, for arguments of other types';

CREATE FUNCTION volume_attributes(
    query bpchar,
    assignment volume_assignment DEFAULT 'pos',
    params voldiv_argument[] DEFAULT NULL)
    RETURNS TABLE (members jsonb, weight float8)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION volume_attributes(bpchar, volume_assignment, voldiv_argument[])
    IS 'as the form that takes a text, for arguments of other types';
