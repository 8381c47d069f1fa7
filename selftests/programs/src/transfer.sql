-- SPDX-License-Identifier: GPL-2.0
-- For pgbench. No result depends on the order of the clients. Sorts and temporary tables are private memory.
\set account random(1, 100000)
\set amount random(1, 5000)
SET client_min_messages = warning;
CREATE TEMPORARY TABLE IF NOT EXISTS statements (aid int, line text);
INSERT INTO statements SELECT n, repeat(md5((n * :amount)::text), 40) FROM generate_series(1, 1000) AS n;
UPDATE pgbench_accounts SET abalance = abalance + :amount WHERE aid = :account;
INSERT INTO pgbench_history (aid, delta)
	SELECT :account, sum(hashtext(line) % 1000) FROM (SELECT line FROM statements ORDER BY aid) AS sorted;
