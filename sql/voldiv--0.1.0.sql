-- voldiv 0.1.0

\echo Use "CREATE EXTENSION voldiv" to load this file. \quit

-- The extension is trusted and relocatable, so this script runs as a superuser
-- in a schema that others may write to.  It therefore replaces nothing, calls
-- only C functions, and names each function by its exact signature.

--
-- Assignments
--

CREATE TYPE volume_assignment;

CREATE FUNCTION volume_assignment_in(cstring)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_in(cstring)
    IS 'I/O';

CREATE FUNCTION volume_assignment_out(volume_assignment)
    RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_out(volume_assignment)
    IS 'I/O';

CREATE FUNCTION volume_assignment_recv(internal)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_recv(internal)
    IS 'I/O';

CREATE FUNCTION volume_assignment_send(volume_assignment)
    RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_send(volume_assignment)
    IS 'I/O';

CREATE TYPE volume_assignment (
    INPUT = volume_assignment_in,
    OUTPUT = volume_assignment_out,
    RECEIVE = volume_assignment_recv,
    SEND = volume_assignment_send,
    INTERNALLENGTH = VARIABLE,
    STORAGE = extended
);
COMMENT ON TYPE volume_assignment
    IS 'what each answer of a query covers, and how that is measured';

-- Drivers send strings.
CREATE CAST (text AS volume_assignment) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (text AS volume_assignment)
    IS 'reads the text form';
CREATE CAST (varchar AS volume_assignment) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (varchar AS volume_assignment)
    IS 'reads the text form';
CREATE CAST (jsonb AS volume_assignment) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (jsonb AS volume_assignment)
    IS 'reads the JSON form';

CREATE FUNCTION vol_elem(
    columns text[] DEFAULT NULL,
    weights jsonb DEFAULT NULL,
    decay float8 DEFAULT 0)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_elem(text[], jsonb, float8)
    IS 'an answer covers its values, whichever column holds them';

CREATE FUNCTION vol_pos(
    columns text[] DEFAULT NULL,
    weights jsonb DEFAULT NULL,
    decay float8 DEFAULT 0)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_pos(text[], jsonb, float8)
    IS 'an answer covers its (column, value) pairs';

CREATE FUNCTION vol_set(
    columns text[] DEFAULT NULL,
    weights jsonb DEFAULT NULL,
    decay float8 DEFAULT 0)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_set(text[], jsonb, float8)
    IS 'an answer covers the members of its arrays, JSON arrays and tsvectors';

CREATE FUNCTION vol_hierarchy(
    columns text[] DEFAULT NULL,
    weights jsonb DEFAULT NULL,
    decay float8 DEFAULT 0)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_hierarchy(text[], jsonb, float8)
    IS 'an answer covers each prefix of the columns';

CREATE FUNCTION vol_provenance(weights jsonb DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_provenance(jsonb)
    IS 'an answer covers the table rows that derive it';

CREATE FUNCTION vol_ball(
    columns text[] DEFAULT NULL,
    radius float8 DEFAULT 1,
    unit boolean DEFAULT false,
    samples integer DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_ball(text[], float8, boolean, integer)
    IS 'an answer covers the Euclidean ball round its point';

CREATE FUNCTION vol_gaussian(
    columns text[] DEFAULT NULL,
    width float8 DEFAULT 1,
    unit boolean DEFAULT false,
    samples integer DEFAULT NULL)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_gaussian(text[], float8, boolean, integer)
    IS 'an answer covers the region under a Gaussian round its point';

CREATE FUNCTION vol_score(score text)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION vol_score(text)
    IS 'an answer covers one thing of its own, weighing what this column says';

CREATE FUNCTION volume_assignment_add(volume_assignment, volume_assignment)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_add(volume_assignment, volume_assignment)
    IS 'implementation of + operator';
CREATE OPERATOR + (
    LEFTARG = volume_assignment,
    RIGHTARG = volume_assignment,
    FUNCTION = volume_assignment_add
);
COMMENT ON OPERATOR + (volume_assignment, volume_assignment)
    IS 'the assignment whose volume is the sum of two';

CREATE FUNCTION volume_assignment_scale(float8, volume_assignment)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_scale(float8, volume_assignment)
    IS 'implementation of * operator';
CREATE OPERATOR * (
    LEFTARG = float8,
    RIGHTARG = volume_assignment,
    FUNCTION = volume_assignment_scale
);
COMMENT ON OPERATOR * (float8, volume_assignment)
    IS 'an assignment with its volume scaled';

CREATE FUNCTION volume_assignment_scale_right(volume_assignment, float8)
    RETURNS volume_assignment
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_assignment_scale_right(volume_assignment, float8)
    IS 'implementation of * operator';
CREATE OPERATOR * (
    LEFTARG = volume_assignment,
    RIGHTARG = float8,
    FUNCTION = volume_assignment_scale_right
);
COMMENT ON OPERATOR * (volume_assignment, float8)
    IS 'an assignment with its volume scaled';

--
-- Functions that take a query
--
-- Like query_to_xml they are VOLATILE and PARALLEL UNSAFE, since the query may
-- be.  The query itself can still use parallel workers.
--

CREATE FUNCTION diverse_topk(
    query text,
    k integer,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    given jsonb DEFAULT NULL,
    options jsonb DEFAULT NULL)
    RETURNS TABLE (rank integer, gain float8, volume float8, answer jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_topk(text, integer, volume_assignment, text[], jsonb, jsonb)
    IS 'the k answers of a query that cover the most';

CREATE FUNCTION diverse_rows(
    rowtype anyelement,
    query text,
    k integer,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    given jsonb DEFAULT NULL,
    options jsonb DEFAULT NULL)
    RETURNS SETOF anyelement
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_rows(anyelement, text, integer, volume_assignment, text[], jsonb, jsonb)
    IS 'diverse_topk as rows of a given type, with columns matched by name';

CREATE FUNCTION diverse_records(
    query text,
    k integer,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    given jsonb DEFAULT NULL,
    options jsonb DEFAULT NULL)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_records(text, integer, volume_assignment, text[], jsonb, jsonb)
    IS 'diverse_topk as rows of a column definition list';

CREATE FUNCTION diverse_explain(
    query text,
    k integer,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    given jsonb DEFAULT NULL,
    options jsonb DEFAULT NULL)
    RETURNS TABLE (item text, value text)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 20;
COMMENT ON FUNCTION diverse_explain(text, integer, volume_assignment, text[], jsonb, jsonb)
    IS 'how diverse_topk makes its selection, and how good that is';

CREATE FUNCTION query_volume(
    query text,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    answers jsonb DEFAULT NULL)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION query_volume(text, volume_assignment, text[], jsonb)
    IS 'the volume of all answers of a query, or of those listed';

CREATE FUNCTION answer_provenance(
    query text,
    params text[] DEFAULT NULL,
    answers jsonb DEFAULT NULL)
    RETURNS TABLE (answer jsonb, source regclass, row_id tid)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION answer_provenance(text, text[], jsonb)
    IS 'the table rows that derive each answer of a query, or each of those listed';

CREATE FUNCTION diverse_annotations(
    query text,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL,
    given jsonb DEFAULT NULL)
    RETURNS TABLE (node integer, parent integer, source text, tuple jsonb, gain float8, best float8)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION diverse_annotations(text, volume_assignment, text[], jsonb)
    IS 'the relations of the join path, annotated with gains';

CREATE FUNCTION volume_attributes(
    query text,
    assignment volume_assignment DEFAULT 'pos',
    params text[] DEFAULT NULL)
    RETURNS TABLE (members jsonb, weight float8)
    AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION volume_attributes(text, volume_assignment, text[])
    IS 'each set of answers with the volume that exactly those answers cover';

--
-- Aggregates
--
-- CREATE AGGREGATE resolves its support functions as a call would.  Each is
-- declared with exactly the aggregate's types, so nothing can outrank it.
--

CREATE FUNCTION volume_step(internal, anyelement, volume_assignment)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_step(internal, anyelement, volume_assignment)
    IS 'aggregate transition function';

CREATE FUNCTION volume_unstep(internal, anyelement, volume_assignment)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_unstep(internal, anyelement, volume_assignment)
    IS 'aggregate inverse transition function';

CREATE FUNCTION volume_combine(internal, internal)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_combine(internal, internal)
    IS 'aggregate combine function';

CREATE FUNCTION volume_serialize(internal)
    RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_serialize(internal)
    IS 'aggregate serial function';

CREATE FUNCTION volume_deserialize(bytea, internal)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_deserialize(bytea, internal)
    IS 'aggregate deserial function';

CREATE FUNCTION volume_final(internal)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION volume_final(internal)
    IS 'aggregate final function';

CREATE AGGREGATE volume(answer anyelement, assignment volume_assignment) (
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
COMMENT ON AGGREGATE volume(anyelement, volume_assignment)
    IS 'the measure of all that the rows cover';

CREATE FUNCTION diverse_agg_step(internal, anynonarray, integer, volume_assignment)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diverse_agg_step(internal, anynonarray, integer, volume_assignment)
    IS 'aggregate transition function';

CREATE FUNCTION diverse_agg_final(internal, anynonarray, integer, volume_assignment)
    RETURNS anyarray
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diverse_agg_final(internal, anynonarray, integer, volume_assignment)
    IS 'aggregate final function';

CREATE AGGREGATE diverse_agg(answer anynonarray, k integer, assignment volume_assignment) (
    SFUNC = diverse_agg_step,
    STYPE = internal,
    SSPACE = 2048,
    FINALFUNC = diverse_agg_final,
    FINALFUNC_EXTRA,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE diverse_agg(anynonarray, integer, volume_assignment)
    IS 'the k rows that cover the most, in the order picked';

CREATE FUNCTION value_weights_step(internal, anyelement, text)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION value_weights_step(internal, anyelement, text)
    IS 'aggregate transition function';

CREATE FUNCTION value_weights_final(internal)
    RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION value_weights_final(internal)
    IS 'aggregate final function';

CREATE AGGREGATE value_weights(answer anyelement, scheme text) (
    SFUNC = value_weights_step,
    STYPE = internal,
    SSPACE = 8192,
    FINALFUNC = value_weights_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE value_weights(anyelement, text)
    IS 'weights for pos and set, by the rarity or frequency of each value';

CREATE FUNCTION diversity_step(internal, anyelement, text)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diversity_step(internal, anyelement, text)
    IS 'aggregate transition function';

CREATE FUNCTION diversity_weitzman_step(internal, anyelement, text)
    RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diversity_weitzman_step(internal, anyelement, text)
    IS 'aggregate transition function';

CREATE FUNCTION diversity_sum_final(internal)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diversity_sum_final(internal)
    IS 'aggregate final function';

CREATE AGGREGATE diversity_sum(answer anyelement, metric text) (
    SFUNC = diversity_step,
    STYPE = internal,
    SSPACE = 8192,
    FINALFUNC = diversity_sum_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE diversity_sum(anyelement, text)
    IS 'the sum of the distances over ordered pairs of distinct rows';

CREATE FUNCTION diversity_min_final(internal)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diversity_min_final(internal)
    IS 'aggregate final function';

CREATE AGGREGATE diversity_min(answer anyelement, metric text) (
    SFUNC = diversity_step,
    STYPE = internal,
    SSPACE = 8192,
    FINALFUNC = diversity_min_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE diversity_min(anyelement, text)
    IS 'the least distance between two distinct rows';

CREATE FUNCTION diversity_weitzman_final(internal)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION diversity_weitzman_final(internal)
    IS 'aggregate final function';

CREATE AGGREGATE diversity_weitzman(answer anyelement, metric text) (
    SFUNC = diversity_weitzman_step,
    STYPE = internal,
    SSPACE = 8192,
    FINALFUNC = diversity_weitzman_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE diversity_weitzman(anyelement, text)
    IS 'Weitzman''s diversity of the distinct rows';

--
-- Distances
--

CREATE FUNCTION volume_distance(a anyelement, b anyelement, assignment volume_assignment)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_distance(anyelement, anyelement, volume_assignment)
    IS 'the measure of what one row covers and the other does not, both ways';

CREATE FUNCTION volume_marginal(a anyelement, b anyelement, assignment volume_assignment)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION volume_marginal(anyelement, anyelement, volume_assignment)
    IS 'the volume that a adds to b';

CREATE FUNCTION weitzman(distances float8[])
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION weitzman(float8[])
    IS 'Weitzman''s diversity, from a matrix of distances';
