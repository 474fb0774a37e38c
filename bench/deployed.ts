/** Deploys a stack to the simulator at AWS_ENDPOINT_URL, and reports what each stage fetched and needed. */
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { formatBytes } from '../shared/bytes.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { createStore } from '../shared/stores/create-store.ts';
import { dataFile } from './data.ts';
import { clearWork, timePintail } from './process.ts';
import { DAILY_MAX, readingsInput, WINDOW } from './workloads.ts';

const STAGE = 'bench';
const HEADER = [
  'run',
  'input',
  'transitions',
  'stage',
  'tasks',
  'task time',
  'fetched',
  'written',
  'reads',
  'writes',
  'peak memory',
];

export function deployToSimulator(): { home: string; stateMachineArn: string } {
  if (!/^http:\/\/(127\.0\.0\.1|localhost):/.test(process.env.AWS_ENDPOINT_URL ?? '')) {
    throw new Error('This benchmark deploys a stack, so AWS_ENDPOINT_URL must name a simulator on this machine.');
  }
  const printed = execFileSync('npx', ['serverless', 'deploy', '--verbose', '--stage', STAGE], { encoding: 'utf8' });
  const output = (name: string): string => new RegExp(`^\\s*${name}: (\\S+)$`, 'm').exec(printed)?.[1] ?? '';
  return { home: `s3://${output('BucketName')}`, stateMachineArn: output('StateMachineArn') };
}

export async function deployed(): Promise<string[][][]> {
  const { home } = deployToSimulator();
  const starts = [await callMapper(), await callMapper()];

  const run = async (
    name: string,
    file: Parameters<typeof dataFile>[0],
    args: (uri: string) => string[],
  ): Promise<string[][]> => {
    const path = await dataFile(file);
    const uri = `${home}/data/${basename(path)}`;
    await createStore().write(uri, { file: path });
    clearWork();
    const { record } = timePintail(['sql', ...args(uri), '--out', `${home}/output/${file}`, '--stage', STAGE]);
    return stageRows([name, formatBytes(statSync(path).size), String(record.usage?.transitions)], record);
  };
  const rows = [
    ...(await run('aggregate, gzipped year', 'year.csv.gz', (uri) => [DAILY_MAX, ...readingsInput('readings', uri)])),
    ...(await run('window, a quarter', 'quarter.csv', (uri) => [
      WINDOW,
      ...readingsInput('readings', uri),
      '--split-size',
      '128MB',
    ])),
    ...(await run('2 of 20 Parquet columns', 'wide.parquet', (uri) => [
      'SELECT sum(x3), sum(x11) FROM wide',
      '--input',
      `wide=${uri}`,
    ])),
  ];
  return [
    [HEADER, ...rows],
    [["a mapper's first call", 'its second'], starts.map((ms) => `${Math.round(ms)} ms`)],
  ];
}

/** The run does not exist, so this times the function's start and one round of requests to S3. */
async function callMapper(): Promise<number> {
  const start = performance.now();
  const Payload = JSON.stringify({ run: 'none', task: 'none/0', role: 'mapper' });
  await new LambdaClient().send(new InvokeCommand({ FunctionName: `pintail-${STAGE}-mapper`, Payload }));
  return performance.now() - start;
}

function stageRows(run: readonly string[], { stages }: RunRecord): string[][] {
  return stages.map((stage, index) => [
    ...run.map((cell) => (index === 0 ? cell : '')),
    stage.role,
    String(stage.tasks),
    `${(stage.ms / 1000).toFixed(1)} s`,
    formatBytes(stage.bytesRead),
    formatBytes(stage.bytes),
    String(stage.requests.reads),
    String(stage.requests.writes),
    formatBytes(stage.peakMemoryBytes),
  ]);
}
