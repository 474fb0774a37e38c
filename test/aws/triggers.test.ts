import { ListExecutionsCommand, SFNClient } from '@aws-sdk/client-sfn';
import { expect, test } from 'vitest';
import { eventually, executions, queryTable, readText, stack, upload } from './support/stack.ts';

const { home, stateMachineArn } = stack;

async function runsNamed(prefix) {
  const listed = await new SFNClient().send(new ListExecutionsCommand({ stateMachineArn, maxResults: 1000 }));
  return listed.executions.map(({ name }) => name).filter((name) => name.startsWith(prefix));
}

/** Synthetic files in AEMET's format. Each station has exactly one heat wave. */
function stationFiles(from, to) {
  const stations = Array.from({ length: to - from }, (_, index) => `${1000 + from + index}X`);
  const day = (indicativo, date) => ({
    fecha: `2022-07-0${date}`,
    indicativo,
    nombre: 'ECIJA',
    provincia: 'SEVILLA',
    tmax: '41,5',
  });
  return Object.fromEntries(
    stations.map((id) => [`${id} - Écija (2022).json`, JSON.stringify([1, 2, 3, 4].map((date) => day(id, date)))]),
  );
}

test.concurrent('uploads become a few runs, and the output ends up with all of them', async () => {
  const status = () => readText('output/aemet/aemet-heat-waves/_STATUS.txt');
  await upload('input/aemet', { 'aemetID.csv': 'Sevilla;1000X;Ecija\n' });
  await upload('input/aemet/daily', stationFiles(0, 15));
  await eventually(async () => expect(await status()).toMatch(/^Run /));
  await upload('input/aemet/daily', stationFiles(15, 20));

  const byYear = `${home}/output/aemet/aemet-heat-waves/by_year`;
  await eventually(async () => {
    expect(await status()).toMatch(/succeeded/);
    expect(await queryTable(byYear, 'SELECT waves::INT AS waves FROM t')).toEqual([{ waves: 20 }]);
  });
  expect((await runsNamed('upload-aemet-')).length).toBeLessThanOrEqual(4);
});

test.concurrent('a request file starts one execution', async () => {
  const n = await upload('data/request', { 'n.csv': 'n\n20\n22\n' });
  const request = { sql: 'SELECT sum(n)::INT AS total FROM n', inputs: { n }, out: `${home}/output/request` };
  await upload('requests', { 'my sum.json': JSON.stringify(request) });
  await eventually(async () => {
    const [name] = await runsNamed('request-my-sum-');
    expect(await executions.describe(name)).toEqual({ running: false, error: null });
  });
  expect(await queryTable(`${request.out}/result`)).toEqual([{ total: 42 }]);
  expect(await runsNamed('request-my-sum-')).toHaveLength(1);
});

test.concurrent('a request that is malformed, or that fails, leaves its error beside it', async () => {
  await upload('requests', { 'malformed.json': '{ "sql": ', 'typo.json': '{ "sql": "SELECT nope" }' });
  expect(await eventually(() => readText('requests/malformed.json.error.txt'))).toMatch(/not valid JSON/);
  expect(await eventually(() => readText('requests/typo.json.error.txt'))).toMatch(/"nope"/);
  expect(await runsNamed('request-malformed-')).toEqual([]);
});
