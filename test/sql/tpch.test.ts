import { beforeAll, expect, test } from 'vitest';
import { ADAPTIVE, BROADCAST, fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { tpchTables } from './tpch-data.ts';

const NET = 'l_extendedprice * (1 - l_discount)';
const in1995 = (column) => `${column} >= DATE '1995-01-01' AND ${column} < DATE '1995-01-01' + INTERVAL 1 YEAR`;

/** The joins, subqueries and aggregates of the 22 TPC-H queries, with constants that suit the small tables. */
const SHAPES = [
  `SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice), sum(${NET}), sum(${NET} * (1 + l_tax)),
     avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
   FROM lineitem WHERE l_shipdate <= DATE '1996-06-01' - INTERVAL 90 DAY
   GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus`,
  `SELECT s_acctbal, s_name, n_name, p_partkey FROM part, supplier, partsupp, nation, region
   WHERE p_partkey = ps_partkey AND s_suppkey = ps_suppkey AND p_size < 4 AND p_type LIKE '%BRASS'
     AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = 'EUROPE'
     AND ps_supplycost = (
       SELECT min(ps_supplycost) FROM partsupp, supplier, nation, region
       WHERE p_partkey = ps_partkey AND s_suppkey = ps_suppkey AND s_nationkey = n_nationkey
         AND n_regionkey = r_regionkey AND r_name = 'EUROPE')
   ORDER BY s_acctbal DESC, n_name, s_name, p_partkey LIMIT 100`,
  `SELECT l_orderkey, sum(${NET}) AS revenue, o_orderdate, o_shippriority FROM customer, orders, lineitem
   WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey
     AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
   GROUP BY l_orderkey, o_orderdate, o_shippriority ORDER BY revenue DESC, o_orderdate LIMIT 10`,
  `SELECT o_orderpriority, count(*) FROM orders
   WHERE ${in1995('o_orderdate')} AND EXISTS (SELECT * FROM lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
   GROUP BY o_orderpriority ORDER BY o_orderpriority`,
  `SELECT n_name, sum(${NET}) AS revenue FROM customer, orders, lineitem, supplier, nation, region
   WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey
     AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = 'ASIA' AND ${in1995('o_orderdate')}
   GROUP BY n_name ORDER BY revenue DESC`,
  `SELECT sum(l_extendedprice * l_discount) FROM lineitem
   WHERE ${in1995('l_shipdate')} AND l_discount BETWEEN 0.06 - 0.01 AND 0.06 + 0.01 AND l_quantity < 24`,
  `SELECT seller, buyer, shipped, sum(volume) FROM (
     SELECT n1.n_name AS seller, n2.n_name AS buyer, extract(year FROM l_shipdate) AS shipped, ${NET} AS volume
     FROM supplier, lineitem, orders, customer, nation n1, nation n2
     WHERE s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey
       AND s_nationkey = n1.n_nationkey AND c_nationkey = n2.n_nationkey
       AND ((n1.n_name = 'FRANCE' AND n2.n_name = 'GERMANY') OR (n1.n_name = 'GERMANY' AND n2.n_name = 'FRANCE'))
       AND l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31') AS trade
   GROUP BY seller, buyer, shipped ORDER BY seller, buyer, shipped`,
  `SELECT placed, sum(CASE WHEN seller = 'INDIA' THEN volume ELSE 0 END) / sum(volume) FROM (
     SELECT extract(year FROM o_orderdate) AS placed, ${NET} AS volume, n2.n_name AS seller
     FROM part, supplier, lineitem, orders, customer, nation n1, nation n2, region
     WHERE p_partkey = l_partkey AND s_suppkey = l_suppkey AND l_orderkey = o_orderkey AND o_custkey = c_custkey
       AND c_nationkey = n1.n_nationkey AND n1.n_regionkey = r_regionkey AND r_name = 'ASIA' AND s_nationkey = n2.n_nationkey
       AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31' AND p_type = 'SMALL STEEL') AS sales
   GROUP BY placed ORDER BY placed`,
  `SELECT seller, placed, sum(amount) FROM (
     SELECT n_name AS seller, extract(year FROM o_orderdate) AS placed, ${NET} - ps_supplycost * l_quantity AS amount
     FROM part, supplier, lineitem, partsupp, orders, nation
     WHERE s_suppkey = l_suppkey AND ps_suppkey = l_suppkey AND ps_partkey = l_partkey AND p_partkey = l_partkey
       AND o_orderkey = l_orderkey AND s_nationkey = n_nationkey AND p_name LIKE '%green%') AS profit
   GROUP BY seller, placed ORDER BY seller, placed DESC`,
  `SELECT c_custkey, c_name, sum(${NET}) AS revenue, c_acctbal, n_name FROM customer, orders, lineitem, nation
   WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND ${in1995('o_orderdate')} AND l_returnflag = 'R' AND c_nationkey = n_nationkey
   GROUP BY c_custkey, c_name, c_acctbal, n_name ORDER BY revenue DESC LIMIT 20`,
  `SELECT ps_partkey, sum(ps_supplycost * ps_availqty) AS worth FROM partsupp, supplier, nation
   WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = 'GERMANY' GROUP BY ps_partkey
   HAVING sum(ps_supplycost * ps_availqty) > (
     SELECT sum(ps_supplycost * ps_availqty) * 0.02 FROM partsupp, supplier, nation
     WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = 'GERMANY')
   ORDER BY worth DESC`,
  `SELECT l_shipmode, sum(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH' THEN 1 ELSE 0 END),
     sum(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH' THEN 1 ELSE 0 END)
   FROM orders, lineitem
   WHERE o_orderkey = l_orderkey AND l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate
     AND l_shipdate < l_commitdate AND ${in1995('l_receiptdate')}
   GROUP BY l_shipmode ORDER BY l_shipmode`,
  `SELECT placed, count(*) AS customers FROM (
     SELECT c_custkey, count(o_orderkey) FROM customer LEFT OUTER JOIN orders
       ON c_custkey = o_custkey AND o_comment NOT LIKE '%special%requests%' GROUP BY c_custkey) AS counts (c_custkey, placed)
   GROUP BY placed ORDER BY customers DESC, placed DESC`,
  `SELECT 100.00 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN ${NET} ELSE 0 END) / sum(${NET}) FROM lineitem, part
   WHERE l_partkey = p_partkey AND ${in1995('l_shipdate')}`,
  `WITH revenue AS (SELECT l_suppkey AS seller, sum(${NET}) AS total FROM lineitem WHERE ${in1995('l_shipdate')} GROUP BY seller)
   SELECT s_suppkey, s_name, total FROM supplier, revenue
   WHERE s_suppkey = seller AND total = (SELECT max(total) FROM revenue) ORDER BY s_suppkey`,
  `SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) AS suppliers FROM partsupp, part
   WHERE p_partkey = ps_partkey AND p_brand <> 'Brand#2' AND p_type NOT LIKE 'LARGE%' AND p_size IN (1, 2, 3, 5)
     AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
   GROUP BY p_brand, p_type, p_size ORDER BY suppliers DESC, p_brand, p_type, p_size`,
  `SELECT sum(l_extendedprice) / 7.0 FROM lineitem, part
   WHERE p_partkey = l_partkey AND p_brand = 'Brand#2' AND p_container = 'MED BOX'
     AND l_quantity < (SELECT 0.2 * avg(l_quantity) FROM lineitem WHERE l_partkey = p_partkey)`,
  `SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) FROM customer, orders, lineitem
   WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING sum(l_quantity) > 160)
     AND c_custkey = o_custkey AND o_orderkey = l_orderkey
   GROUP BY c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice ORDER BY o_totalprice DESC, o_orderdate LIMIT 100`,
  `SELECT sum(${NET}) FROM lineitem, part
   WHERE (p_partkey = l_partkey AND p_brand = 'Brand#1' AND l_quantity <= 11 AND p_size BETWEEN 1 AND 3 AND l_shipmode = 'AIR')
      OR (p_partkey = l_partkey AND p_brand = 'Brand#2' AND l_quantity >= 20 AND p_container IN ('MED BOX') AND l_shipmode = 'AIR')`,
  `SELECT s_name FROM supplier, nation
   WHERE s_suppkey IN (
       SELECT ps_suppkey FROM partsupp WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%')
         AND ps_availqty > (
           SELECT 0.5 * sum(l_quantity) FROM lineitem WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey AND ${in1995('l_shipdate')}))
     AND s_nationkey = n_nationkey AND n_name = 'JAPAN'
   ORDER BY s_name`,
  `SELECT s_name, count(*) AS waits FROM supplier, lineitem l1, orders, nation
   WHERE s_suppkey = l1.l_suppkey AND o_orderkey = l1.l_orderkey AND o_orderstatus = 'F' AND l1.l_receiptdate > l1.l_commitdate
     AND EXISTS (SELECT * FROM lineitem l2 WHERE l2.l_orderkey = l1.l_orderkey AND l2.l_suppkey <> l1.l_suppkey)
     AND NOT EXISTS (
       SELECT * FROM lineitem l3 WHERE l3.l_orderkey = l1.l_orderkey AND l3.l_suppkey <> l1.l_suppkey AND l3.l_receiptdate > l3.l_commitdate)
     AND s_nationkey = n_nationkey AND n_name = 'INDIA'
   GROUP BY s_name ORDER BY waits DESC, s_name LIMIT 100`,
  `SELECT country, count(*), sum(c_acctbal) FROM (
     SELECT substring(c_phone FROM 1 FOR 2) AS country, c_acctbal FROM customer
     WHERE substring(c_phone FROM 1 FOR 2) IN ('10', '11', '13')
       AND c_acctbal > (SELECT avg(c_acctbal) FROM customer WHERE c_acctbal > 0.00 AND substring(c_phone FROM 1 FOR 2) IN ('10', '11', '13'))
       AND NOT EXISTS (SELECT * FROM orders WHERE o_custkey = c_custkey)) AS dormant
   GROUP BY country ORDER BY country`,
];

let oracle;
beforeAll(async () => {
  oracle = await tpchTables();
});

test.each(SHAPES.map((sql, index) => [index + 1, sql]))('shape %i is distributed and right', async (number, sql) => {
  const [firstRow = []] = (await oracle.connection.runAndReadAll(sql)).getRowsJson();
  expect(
    firstRow.filter((value) => value !== null),
    'the data must give the query something to find',
  ).not.toEqual([]);
  for (const tuning of [SHUFFLED, number % 2 ? BROADCAST : ADAPTIVE]) {
    expect(fallbacksOf(await oracle.expectSame(sql, tuning, { ordered: true }))).toEqual([]);
  }
});
