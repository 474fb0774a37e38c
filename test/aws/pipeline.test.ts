import { readdirSync, readFileSync } from 'node:fs';
import { DescribeStateMachineCommand, GetExecutionHistoryCommand, SFNClient } from '@aws-sdk/client-sfn';
import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { sampleEvent } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { execute, queryTable, stack, upload } from './support/stack.ts';

const { home, bucket, stateMachineArn } = stack;
const sfn = new SFNClient();

async function statesEntered(name) {
  const executionArn = `${stateMachineArn.replace(':stateMachine:', ':execution:')}:${name}`;
  const { events } = await sfn.send(new GetExecutionHistoryCommand({ executionArn, maxResults: 1000 }));
  return events.map((event) => event.stateEnteredEventDetails?.name);
}

test('the deployed definition is the file, with its names filled in', async () => {
  const { definition } = await sfn.send(new DescribeStateMachineCommand({ stateMachineArn }));
  const named = definition
    .replace(/arn:[^"]*:function:[^"]*-(\w)(\w+)/g, (_, first, rest) => `\${${first.toUpperCase()}${rest}}`)
    .replaceAll('arn:aws:states:::lambda:invoke', `\${${'LambdaInvoke'}}`)
    .replace(/Format\('[\w-]+/g, `Format('\${${'FunctionPrefix'}}`);
  expect(JSON.parse(named)).toEqual(JSON.parse(readFileSync('statemachines/pipeline.asl.json', 'utf8')));
});

test('a plain StartExecution runs events/query.json', async () => {
  await upload('data/orders', {
    'a b+c.csv': 'region,amount\nnorth,10\nsouth,5\nnorth,32\n',
    'año 100%.csv': 'region,amount\nsouth,70\n',
  });
  expect((await execute(sampleEvent('query', bucket))).error).toBeNull();
  expect(
    await queryTable(
      `${home}/output/orders-by-region/result`,
      'SELECT region, orders::INT AS orders, total::INT AS total FROM t ORDER BY 1',
    ),
  ).toEqual([
    { region: 'north', orders: 2, total: 42 },
    { region: 'south', orders: 1, total: 70 },
  ]);
});

test.each([
  ['a missing input', { sql: 'FROM t', inputs: { t: `${home}/nothing/` } }, /no files at s3:.*nothing/],
  ['a local input', { sql: 'FROM t', inputs: { t: '/var/task' } }, /^\/var\/task is not an s3/],
  ['an out that would trigger a run', { sql: 'SELECT 1', out: `${home}/input/aemet` }, /own use/],
  ['an unknown job', { job: 'nope' }, /no job "nope"/],
])('%s fails before any task, naming the cause', async (_, input, cause) => {
  const { name, error } = await execute(input);
  expect(error.message).toMatch(cause);
  expect((await statesEntered(name)).filter((state) => state?.endsWith('Map'))).toEqual([]);
});

test("a task's own error comes through a Distributed Map", async () => {
  const files = Array.from({ length: 42 }, (_, index) => [`${index}.csv`, `word\n${index === 1 ? 'one' : 'n1'}\n`]);
  const t = await upload('data/words', Object.fromEntries(files));
  const { name, error } = await execute({ sql: 'SELECT word[2:]::INT FROM t', inputs: { t }, splitSize: 10 });
  expect(error).toEqual({ name: 'PintailError', message: expect.stringMatching(/Could not convert string 'ne'/) });
  expect(await statesEntered(name)).toContain('DistributedMap');
});

describeWithData('real AEMET files', () => {
  test("give the local run's rows through a Distributed Map", async () => {
    const names = readdirSync(dataPath('aemet/daily'), { recursive: true }).filter((name) => name.includes('(2022)'));
    const files = names.map((name) => [name, { file: dataPath('aemet/daily', name) }]);
    const list = { 'aemetID.csv': { file: dataPath('aemet/aemetID.csv') } };
    const inputs = {
      daily: await upload('data/aemet/daily', Object.fromEntries(files)),
      stations: `${await upload('data/aemet', list)}/aemetID.csv`,
    };
    const [deployed, local] = [`${home}/output/heat-waves`, tempFolder()];

    const { name, error } = await execute({
      job: 'aemet-heat-waves',
      inputs,
      out: deployed,
      splitSize: '512KB',
      partitions: 3,
    });
    expect(error).toBeNull();
    expect(await statesEntered(name)).toContain('DistributedMap');
    await runJob('aemet-heat-waves', {
      inputs: { daily: files.map(([, { file }]) => file), stations: list['aemetID.csv'].file },
      out: local,
    });

    expect(await queryTable(`${deployed}/by_year`, 'SELECT year::INT AS year, waves::INT AS waves FROM t')).toEqual([
      { year: 2022, waves: 79 },
    ]);
    for (const table of ['waves', 'by_province']) {
      expect(await queryTable(`${deployed}/${table}`)).toEqual(await queryTable(`${local}/${table}`));
    }
  });
});
