-- A differential test of whole queries.  A seed makes one trial: a query, an
-- assignment and a role.  voldiv must then give the plain query's answers and
-- errors under every strategy, pick greedily, and show nothing more.
--
-- Read this file as a superuser, from the top of the checkout.  Then
-- fuzz.trial(seed) shows a trial, and fuzz.run(seed) runs it.

CREATE ROLE regress_fuzz_owner;
CREATE ROLE regress_fuzz_reader;
CREATE SCHEMA fuzz;
GRANT USAGE ON SCHEMA fuzz TO PUBLIC;

\ir random.sql
\ir tables.sql
\ir grammar.sql
\ir generator.sql
\ir oracle.sql
\ir secrecy.sql
\ir compare.sql
\ir digest.sql
