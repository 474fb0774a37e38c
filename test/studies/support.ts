import { expect } from 'vitest';
import { runJob } from '../support/run.ts';

/** Runs a bundled job, and gives its record and the rows of its outputs, by name. */
export async function study(job, request) {
  const { record, rows } = await runJob(job, request);
  const tables = {};
  for (const { name } of record.tables) tables[name] = await rows(name);
  return { record, ...tables };
}

export const pick = (rows, ...columns) => rows.map((row) => columns.map((column) => row[column]));

/** The input was shared among several mappers, and no stage fell back to one task on more than `rows` rows. */
export function expectDistributed({ stages }, input, { rows = 0 } = {}) {
  const scans = stages.filter(({ reads }) => reads.some((read) => read.input === input));
  expect(scans.length, `stages that read ${input}`).toBeGreaterThan(0);
  for (const { name, tasks } of scans) expect(tasks, name).toBeGreaterThan(1);
  for (const { name, fallback, reads } of stages.filter((stage) => stage.fallback !== null)) {
    const producers = stages.filter(({ id }) => reads.some((read) => read.stages.includes(id)));
    expect(Math.max(1, ...producers.map((stage) => stage.rows)), `${name}: ${fallback}`).toBeLessThanOrEqual(rows);
  }
}
