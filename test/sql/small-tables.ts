import { createOracle } from '../support/oracle.ts';

/** Synthetic tables with NULLs, duplicates, negative keys, and keys whose types differ between tables. */
export async function smallTables() {
  const oracle = await createOracle();
  const maybe = (value, salt) => `CASE WHEN hash(i * 100 + ${salt}) % 7 > 0 THEN ${value} END`;
  const pick = (choices, salt) => `CAST(hash(i * 100 + ${salt}) % ${choices} AS INTEGER)`;
  await oracle.addTable(
    't',
    `SELECT CAST(i AS INTEGER) AS id,
       ${maybe(`${pick(9, 1)} - 4`, 2)} AS k,
       ${maybe(`['a', 'A', 'á', 'b', 'B', '', 'it''s'][${pick(7, 3)} + 1]`, 4)} AS s,
       ${maybe(`${pick(1000, 5)} / 8 - 50`, 6)} AS x,
       ${maybe(`CAST(${pick(5000, 7)} / 100 AS DECIMAL(9, 2))`, 8)} AS price,
       DATE '2020-12-20' + ${pick(30, 9)} AS day,
       ${maybe(`i % 3 = 0`, 10)} AS flag,
       range(i % 4) AS items,
       {'a': i % 3, 'b': 'v' || i % 2} AS nested
     FROM range(90) AS r(i)`,
  );
  await oracle.addTable(
    'u',
    `SELECT CAST(i AS INTEGER) AS uid,
       CAST(${maybe(`${pick(8, 11)} - 2`, 12)} AS BIGINT) AS k,
       ${maybe(`['a', 'B', 'c'][${pick(3, 13)} + 1]`, 14)} AS s,
       CAST(${pick(12, 15)} - 6 AS DOUBLE) / 2 AS y,
       CAST(${pick(9, 16)} - 4 AS VARCHAR) AS code,
       TIMESTAMP '2020-12-20' + INTERVAL 12 HOUR * ${pick(40, 17)} AS seen
     FROM range(25) AS r(i)`,
    2,
  );
  await oracle.addTable('v', `SELECT CAST(i - 3 AS SMALLINT) AS k, 'name ' || i AS label FROM range(5) AS r(i)`, 2);
  await oracle.addTable('nobody', 'SELECT 1 AS k, 2.5::DOUBLE AS z WHERE false', 2);
  return oracle;
}
