/** Counts the S3 requests of small deployed runs in a simulator's log, and compares them with the cost model's. */
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createExecutions } from '../shared/aws/executions.ts';
import { readRun } from '../shared/runs/read.ts';
import { createStore } from '../shared/stores/create-store.ts';
import { deployToSimulator } from './deployed.ts';

interface LoggedRequest {
  /** When it arrived, in seconds. */
  readonly at: number;
  readonly method: string;
  readonly uri: string;
}

const HEADER = ['run', 'tasks', 'one after another', 'reads', 'modelled', 'writes and listings', 'modelled'];

const csv = (header: string, rows: number, row: (id: number) => string): string =>
  `${[header, ...Array.from({ length: rows }, (_, id) => row(id))].join('\n')}\n`;

const FILES = {
  orders: csv('id,shop,product,amount', 5000, (id) => `${id},${id % 20},${id % 50},${id % 97}`),
  shops: csv('shop,city', 20, (id) => `${id},city ${id % 5}`),
  products: csv('product,kind', 50, (id) => `${id},kind ${id % 7}`),
};

const RUNS = {
  'one task': { sql: 'SELECT shop, sum(amount) AS total FROM orders GROUP BY shop' },
  'a join with two lookups': {
    sql: 'SELECT city, kind, sum(amount) AS total FROM orders JOIN shops USING (shop) JOIN products USING (product) GROUP BY ALL',
  },
  'a shuffle, through a Distributed Map': {
    sql: 'SELECT shop, sum(amount) AS total FROM orders GROUP BY shop',
    splitSize: 1600,
    partitions: 3,
  },
};

/** `log` and `latencyMs` are what the simulator was given as `--requests` and `--latency`. */
export async function roundTrips(log: string | undefined, latencyMs: number): Promise<string[][]> {
  if (!log || !(latencyMs > 0)) throw new Error("Give the simulator's --requests and --latency to this command too.");
  const { home, stateMachineArn } = deployToSimulator();
  const [store, executions] = [createStore(), createExecutions(stateMachineArn)];
  for (const [name, text] of Object.entries(FILES)) await store.write(`${home}/data/${name}.csv`, text);

  const rows = [HEADER];
  for (const [name, request] of Object.entries(RUNS)) {
    const used = Object.keys(FILES).filter((input) => request.sql.includes(` ${input} `));
    const inputs = Object.fromEntries(used.map((input) => [input, `${home}/data/${input}.csv`]));
    const [id, before] = [randomUUID(), readLog(log).length];
    await executions.start(id, { ...request, inputs, out: `${home}/output/${id}` });
    while ((await executions.describe(id))?.running) await sleep(500);
    const requests = readLog(log).slice(before);
    const record = await readRun({ store, home }, id);
    if (record?.status !== 'succeeded') throw new Error(`${name} failed: ${record?.error?.message}`);
    const reads = requests.filter(({ method, uri }) => /GET|HEAD/.test(method) && !uri.includes('list-type')).length;
    const figures = [
      record.stages.reduce((sum, { tasks }) => sum + tasks, 0),
      longestChain(requests, latencyMs),
      reads,
      record.usage?.requests.reads,
      requests.length - reads,
      record.usage?.requests.writes,
    ];
    rows.push([name, ...figures.map(String)]);
  }
  return rows;
}

function readLog(path: string): LoggedRequest[] {
  return readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The most requests of which each arrived after the one before it could have been answered. */
function longestChain(requests: readonly LoggedRequest[], latencyMs: number): number {
  let [count, answeredAt] = [0, 0];
  for (const { at } of requests.toSorted((a, b) => a.at - b.at)) {
    if (at >= answeredAt) [count, answeredAt] = [count + 1, at + latencyMs / 1000];
  }
  return count;
}
