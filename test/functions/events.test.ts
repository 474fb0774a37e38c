import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { s3EventSchema } from '../../functions/triggers/s3-event.ts';
import { checkExecutionInput } from '../../shared/aws/execution-input.ts';
import { parseParams } from '../../shared/job/params.ts';
import { parseRequest } from '../../shared/job/request.ts';
import { jobs } from '../../studies/jobs.ts';
import { triggers } from '../../studies/triggers.ts';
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

test.for(Object.entries(triggers))('the triggers of %s fit their jobs', ([dataset, rows]) => {
  expect(dataset).toMatch(/^[\w-]{1,40}$/);
  for (const [index, row] of rows.entries()) {
    expectToFitJob(row);
    parseRequest({ ...row, inputs: {} });
    const earlier = rows.slice(0, index).map(({ job }) => job);
    expect(earlier).not.toContain(row.job);
    for (const input of Object.values(row.inputs)) if (input.job) expect(earlier).toContain(input.job);
  }
});

test("an event's key is decoded", () => {
  const [upload] = s3EventSchema.parse(sampleEvent('s3/upload', 'bucket')).Records;
  expect(upload.uri).toBe('s3://bucket/input/aemet/daily/A Coruña 2021.json');
  expect(upload.time).toBe(Date.UTC(2026, 2, 14, 9, 26, 53, 589));
});
