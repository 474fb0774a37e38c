import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { createLocalRunner } from '../../client/local/runner.ts';
import { bundledJobs } from '../../client/project.ts';
import { writeHtmlReport } from '../../server/report.ts';
import { messageOf, PintailError, required, UsageError } from '../../shared/errors.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import type { Demo, DemoRun } from '../../shared/study.ts';
import { studies } from '../../studies/index.ts';
import { perform } from '../perform.ts';
import { printPreview } from '../terminal/print.ts';
import { plural, say } from '../terminal/text.ts';
import { demoRequest, writeDemoFiles } from './files.ts';

interface Chosen {
  readonly study: string;
  readonly demo: Demo;
  readonly runs: readonly DemoRun[];
}

/** Runs a study, or one of its jobs, on synthetic files. All that it writes is in the home. */
export async function runDemo(name: string): Promise<void> {
  const { study, demo, runs } = await choose(name);
  // A project may have a job of the same name.
  const jobs = await bundledJobs();
  const runner = createLocalRunner({
    loadJob: async (job) =>
      required(
        jobs.find((each) => each.name === job),
        job,
      ),
  });
  const folder = join(runner.runtime.home, 'demo', study);
  const input = join(folder, 'input');
  const count = await makeInput(demo, input).catch((error) => {
    throw new PintailError(`Cannot write to ${input}: ${messageOf(error)}\nSet PINTAIL_HOME to another folder.`);
  });
  say(`Made ${plural(count, 'synthetic file')} in ${input}`);

  const records: RunRecord[] = [];
  for (const run of runs) {
    say(`\nRunning ${run.job}`);
    const record = await perform(runner, demoRequest(run, input, join(folder, 'output')), {});
    say(`${plural(tasksOf(record, 'mapper'), 'mapper')} and ${plural(tasksOf(record, 'reducer'), 'reducer')} ran.`);
    for (const table of record.tables) if (table.name === run.show) await printPreview(runner.runtime, table);
    records.push(record);
  }
  const report = join(folder, 'report.html');
  await writeHtmlReport(runner, records, report, { note: 'The sample data is synthetic.' });
  say(`\nThe data is synthetic. Charts and stages are in ${report}, and in: pintail ui`);
}

async function choose(name: string): Promise<Chosen> {
  const jobs = new Set<string>();
  for (const { name: study, demo: load } of studies) {
    const demo = await load();
    const runs = name === study ? demo.runs : runsFor(name, demo);
    if (runs.length > 0) return { study, demo, runs };
    for (const { job } of demo.runs) jobs.add(job);
  }
  throw new UsageError(
    `There is no demo "${name}".\nStudies: ${studies.map((study) => study.name).join(', ')}.\nJobs: ${[...jobs].join(', ')}.`,
  );
}

/** A job's runs, after those whose tables they read. */
function runsFor(job: string, { runs }: Demo): DemoRun[] {
  const needed = new Set([job]);
  for (const run of runs.toReversed()) {
    if (!needed.has(run.job)) continue;
    for (const from of Object.values(run.inputs)) if (typeof from !== 'string') needed.add(from.job);
  }
  return runs.filter((run) => needed.has(run.job));
}

/** Files that another release's demo left would be read along with this one's. */
async function makeInput(demo: Demo, folder: string): Promise<number> {
  const paths = new Set(await writeDemoFiles(demo, folder));
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !entry.name.startsWith('.') && !paths.has(path)) await rm(path, { force: true });
  }
  return paths.size;
}

function tasksOf({ stages }: RunRecord, role: 'mapper' | 'reducer'): number {
  return stages.reduce((sum, stage) => sum + (stage.role === role ? stage.tasksDone : 0), 0);
}
