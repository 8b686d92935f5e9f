-- A quick run of the generator of whole queries; "make fuzz" runs more.
\set ECHO none
\i test/fuzz/load.sql
\set ECHO all
\set trials 700

-- Only failures are listed.
SELECT report FROM generate_series(1, :trials) seed, fuzz.run(seed) report WHERE report IS NOT NULL;

-- Each way through a trial has its share.  Plans, and so the counts, vary by server.
SELECT outcome, count(*) >= :trials * least_share AND count(*) <= :trials * greatest_share AS fair_share
FROM fuzz.outcome
LEFT JOIN (VALUES ('both paths, auto joins', 0.08, 1), ('both paths, auto scans', 0.2, 1), ('scan only', 0.1, 1),
                  ('same error', 0.01, 0.1), ('no answers', 0, 0.15), ('too large', 0, 0.05))
          share(outcome, least_share, greatest_share) USING (outcome)
GROUP BY outcome, least_share, greatest_share ORDER BY outcome;

-- Every server makes the same trials, and the same picks.  A change to the
-- grammar changes both digests.
SELECT left(encode(sha256(convert_to(string_agg(trial::text, ';' ORDER BY seed), 'UTF8')), 'hex'), 16) AS trials,
       left(encode(sha256(convert_to(string_agg(picks, ';' ORDER BY seed), 'UTF8')), 'hex'), 16) AS picks,
       count(picks) AS calls
FROM generate_series(1, :trials) seed, fuzz.trial(seed) trial, fuzz.picks_in_order(seed) picks;

SET client_min_messages = warning;
DROP OWNED BY regress_fuzz_owner, regress_fuzz_reader CASCADE;
DROP ROLE regress_fuzz_owner, regress_fuzz_reader;
