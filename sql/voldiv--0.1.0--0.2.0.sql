-- voldiv 0.1.0 to 0.2.0

\echo Use "ALTER EXTENSION voldiv UPDATE TO '0.2.0'" to load this file. \quit

-- A new installation runs this after the script of 0.1.0, under the rules that
-- are stated there.  Users' views depend on the released objects, so it drops
-- and replaces none of them.
