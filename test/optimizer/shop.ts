/** A small synthetic shop. Orders and their lines lie in key order, and `events` in no order. */
import { createLocalRunner } from '../../client/local/runner.ts';
import { explainRun } from '../../shared/coordinate/explain.ts';
import { tempFolder } from '../support/folders.ts';
import { createOracle } from '../support/oracle.ts';

export async function createShop() {
  const oracle = await createOracle();
  const add = (name, columns, rows, files) =>
    oracle.addTable(name, `SELECT ${columns} FROM range(${rows}) AS r(i)`, files);
  await add('nations', `i AS n_id, 'nation ' || i AS n_name`, 10, 1);
  await add('suppliers', 'i AS s_id, i % 10 AS s_nation', 200, 1);
  await add('customers', 'i AS c_id, i % 10 AS c_nation, i * 7 % 50 AS c_age', 2000, 2);
  await add('orders', 'i AS o_id, i * 31 % 2000 AS o_customer, i * 13 % 100 AS o_total', 12_000, 3);
  await add('lines', 'i // 4 AS l_order, i * 17 % 200 AS l_supplier, i % 9 AS l_price', 48_000, 4);
  await add('events', 'nullif(i * 7919 % 12000, 5) AS e_order, i AS e_time', 48_000, 4);

  const { runtime } = createLocalRunner({ home: tempFolder() });
  /** The optimized plan, without its estimates. */
  const planOf = async (sql, request = {}) => {
    const inputs = Object.entries(oracle.inputs).filter(([name]) => sql.includes(name));
    const { logicalPlan } = await explainRun(runtime, {
      sql,
      inputs: Object.fromEntries(inputs),
      splitSize: 1,
      ...request,
    });
    return `\n${logicalPlan.optimized.replace(/ {2}\(about .* rows\)/g, '').replace(/^result:\n/m, '')}`;
  };
  return { ...oracle, planOf };
}

export const stagesReading = ({ stages }, input) =>
  stages.filter(({ reads }) => reads.some((read) => read.input === input));
export const shufflesOf = ({ stages }) => stages.filter(({ exchange }) => exchange.startsWith('shuffle'));
