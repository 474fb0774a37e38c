import { createOracle } from '../support/oracle.ts';

const pick = (salt, count) => `CAST(hash(i || '${salt}') % ${count} AS INTEGER)`;
const among = (salt, ...choices) => `[${choices.map((choice) => `'${choice}'`)}][${pick(salt, choices.length)} + 1]`;
const money = (salt, low, high) => `CAST(${low} + ${pick(salt, (high - low) * 100)} / 100 AS DECIMAL(15, 2))`;

const [PARTS, SUPPLIERS, CUSTOMERS, ORDERS] = [60, 20, 90, 600];
const supplierOf = (part, nth) => `(${part} + ${nth} * 7) % ${SUPPLIERS}`;

/** Small synthetic tables in the shape of TPC-H's, with few enough distinct values that every query finds rows. */
export async function tpchTables() {
  const oracle = await createOracle();
  const add = (name, rows, columns, files) =>
    oracle.addTable(name, `SELECT ${columns} FROM range(${rows}) AS r(i)`, files);
  await add('region', 2, `i AS r_regionkey, ['EUROPE', 'ASIA'][i + 1] AS r_name`, 1);
  await add(
    'nation',
    4,
    `i AS n_nationkey, ['FRANCE', 'GERMANY', 'INDIA', 'JAPAN'][i + 1] AS n_name, i // 2 AS n_regionkey`,
    1,
  );
  await add(
    'supplier',
    SUPPLIERS,
    `i AS s_suppkey, 'Supplier ' || i AS s_name, i % 4 AS s_nationkey, ${money('balance', -900, 9000)} AS s_acctbal,
     ${among('comment', 'fine', 'prompt', 'Customer has Complaints')} AS s_comment`,
    2,
  );
  await add(
    'part',
    PARTS,
    `i AS p_partkey, ${among('name', 'forest green', 'lime green', 'forest red', 'plain')} AS p_name,
     ${among('brand', 'Brand#1', 'Brand#2')} AS p_brand, ${among('type', 'PROMO BRASS', 'SMALL STEEL', 'LARGE BRASS')} AS p_type,
     ${pick('size', 6)} + 1 AS p_size, ${among('container', 'SM BOX', 'MED BOX')} AS p_container`,
    2,
  );
  await add(
    'partsupp',
    PARTS * 3,
    `i // 3 AS ps_partkey, ${supplierOf('i // 3', '(i % 3)')} AS ps_suppkey, ${pick('available', 200)} AS ps_availqty,
     ${money('cost', 1, 1000)} AS ps_supplycost`,
    2,
  );
  await add(
    'customer',
    CUSTOMERS,
    `i AS c_custkey, 'Customer ' || i AS c_name, ${pick('nation', 4)} AS c_nationkey, (10 + i % 5) || '-555-' || i AS c_phone,
     ${money('balance', -900, 9000)} AS c_acctbal, ${among('segment', 'BUILDING', 'MACHINERY')} AS c_mktsegment`,
    2,
  );
  await add(
    'orders',
    ORDERS,
    `i AS o_orderkey, ${pick('customer', CUSTOMERS - 20)} AS o_custkey, ${among('status', 'F', 'O')} AS o_orderstatus,
     ${money('total', 900, 90000)} AS o_totalprice, DATE '1994-01-01' + CAST(i * 1.5 AS INTEGER) AS o_orderdate,
     ${among('priority', '1-URGENT', '2-HIGH', '5-LOW')} AS o_orderpriority, 0 AS o_shippriority,
     ${among('comment', 'none', 'some special packing requests')} AS o_comment`,
    3,
  );
  const ordered = `DATE '1994-01-01' + CAST((i // 4) * 1.5 AS INTEGER)`;
  await add(
    'lineitem',
    ORDERS * 4,
    `i // 4 AS l_orderkey, ${pick('part', PARTS)} AS l_partkey, ${supplierOf('l_partkey', pick('supplier', 3))} AS l_suppkey,
     CAST(${pick('quantity', 50)} + 1 AS DECIMAL(15, 2)) AS l_quantity, ${money('price', 900, 9000)} AS l_extendedprice,
     CAST(${pick('discount', 11)} / 100 AS DECIMAL(15, 2)) AS l_discount, CAST(${pick('tax', 9)} / 100 AS DECIMAL(15, 2)) AS l_tax,
     ${among('flag', 'A', 'N', 'R')} AS l_returnflag, ${among('line', 'F', 'O')} AS l_linestatus,
     ${ordered} + ${pick('ship', 120)} AS l_shipdate, ${ordered} + 30 + ${pick('commit', 90)} AS l_commitdate,
     l_shipdate + 1 + ${pick('receipt', 30)} AS l_receiptdate, ${among('mode', 'AIR', 'MAIL', 'SHIP')} AS l_shipmode`,
    4,
  );
  return oracle;
}
