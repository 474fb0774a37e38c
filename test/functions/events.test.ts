import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventBridgeSchema, s3EventSchema } from '../../functions/triggers/s3-event.ts';
import config from '../../pintail.config.ts';
import { checkExecutionInput } from '../../shared/aws/execution-input.ts';
import { parseParams } from '../../shared/job/params.ts';
import { jobs } from '../../studies/jobs.ts';
import { sampleEvent } from '../support/events.ts';

const samples = readdirSync(new URL('../../events', import.meta.url))
  .filter((name) => name.endsWith('.json'))
  .map((name) => name.replace(/\.json$/, ''));

function expectToFitJob({ job: name, inputs, params }) {
  const job = jobs.find((bundled) => bundled.name === name);
  expect(job, `job ${name}`).toBeDefined();
  const required = Object.keys(job.inputs).filter((input) => !job.inputs[input].optional);
  expect(Object.keys(inputs), name).toEqual(expect.arrayContaining(required));
  expect(Object.keys(job.inputs), name).toEqual(expect.arrayContaining(Object.keys(inputs)));
  expect(() => parseParams(job, params ?? {}), name).not.toThrow();
}

test.each(samples)('events/%s.json is an execution input that a stack accepts', (name) => {
  const request = sampleEvent(name, 'bucket');
  expect(() => checkExecutionInput('s3://bucket', request)).not.toThrow();
  if (request.job) expectToFitJob(request);
});

test("the repository's own triggers keep the folders that they have had", () => {
  expect(Object.keys(config.triggers)).toEqual(['aemet', 'exoplanets', 'f1', 'ghcn', 'qclcd', 'lcd']);
  expect(config.triggers.aemet).toEqual({
    uploads: ['stack://input/aemet/'],
    steps: [
      {
        job: 'aemet-heat-waves',
        inputs: { daily: ['stack://input/aemet/daily/'], stations: ['stack://input/aemet/aemetID.csv'] },
        out: 'stack://output/aemet/aemet-heat-waves',
      },
      {
        job: 'aemet-hottest-year',
        inputs: { monthly: ['stack://input/aemet/monthly/'] },
        out: 'stack://output/aemet/aemet-hottest-year',
      },
    ],
  });
});

test("a key is decoded in a bucket's notification, and taken as it is from EventBridge", () => {
  expect(s3EventSchema.parse(sampleEvent('s3/upload', 'bucket')).changes).toMatchObject([
    { uri: 's3://bucket/input/aemet/daily/A Coruña 2021.json', time: Date.UTC(2026, 2, 14, 9, 26, 53, 589) },
  ]);
  expect(eventBridgeSchema.parse(sampleEvent('s3/eventbridge', 'bucket')).changes).toMatchObject([
    { uri: 's3://bucket/orders/100% a+b.csv', time: Date.UTC(2026, 2, 14, 9, 26, 53) },
  ]);
});
