/** An incremental run after its input has changed, beside the first one and a plain one. Each answer is checked against a plain run's. */
import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { checksum } from './compare.ts';
import { dailyFiles } from './data.ts';
import { clearWork, median, type Timing, timePintail, WORK } from './process.ts';
import { DAILY_MAX, readingsInput } from './workloads.ts';

const HEADER = ['workload', 'run', 'time', '× the first', '× a plain run', 'CPU time × a plain run', 'mappers reused'];
const INPUT = join(WORK, 'input');

interface Scenario {
  readonly args: readonly string[];
  readonly table: string;
  /** What happens to the input before each run. The first step makes it. */
  readonly steps: Readonly<Record<string, () => void>>;
}

const BY_REGION = `
  SELECT region, date, max(value) AS tmax, count(*) AS readings
  FROM readings JOIN countries ON left(station, 2) = code WHERE element = 'TMAX' GROUP BY region, date`;

async function overDays(args: readonly string[]): Promise<Scenario> {
  const days = await dailyFiles(204);
  const [late, appended] = [[days[30], days[110]], days.slice(-2)];
  const place = (file: string): string => join(INPUT, file.replace(/^.*[\\/]/, ''));
  const add = (files: readonly (string | undefined)[]): void => {
    for (const file of files) if (file) linkSync(file, place(file));
  };
  return {
    args: [...args, ...readingsInput('readings', INPUT)],
    table: 'result',
    steps: {
      'first, 200 files': () => add(days.filter((day) => !late.includes(day) && !appended.includes(day))),
      'nothing changed': () => {},
      '2 files appended': () => add(appended),
      '2 late files, 1 deleted': () => {
        add(late);
        rmSync(place(days[170] ?? ''));
      },
    },
  };
}

function lookup(): Promise<Scenario> {
  const letter = (index: number): string => String.fromCharCode(65 + index);
  const codes = Array.from({ length: 26 * 26 }, (_, index) => letter(Math.floor(index / 26)) + letter(index % 26));
  const file = join(WORK, 'countries.csv');
  writeFileSync(file, `code,region\n${codes.map((code, index) => `${code},region ${index % 12}\n`).join('')}`);
  return overDays(['sql', BY_REGION, '--input', `countries=${file}`]);
}

/** The real files, one for each station and year, with August 2022 held back and September left out. */
async function heatWaves(data: string, arrival: 'new files' | 'rewritten files'): Promise<Scenario> {
  const source = join(data, 'aemet/daily');
  const names = readdirSync(source);
  const latest = names.filter((name) => name.includes('(2022)'));
  const write = (folder: string, wanted: (day: string) => boolean): void => {
    mkdirSync(join(INPUT, folder), { recursive: true });
    for (const name of latest) {
      const days: { fecha: string }[] = JSON.parse(gunzipSync(readFileSync(join(source, name))).toString());
      writeFileSync(join(INPUT, folder, name), gzipSync(JSON.stringify(days.filter(({ fecha }) => wanted(fecha)))));
    }
  };
  const inputs = ['--input', `daily=${INPUT}`, '--input', `stations=${join(data, 'aemet/aemetID.csv')}`];
  return {
    args: ['run', 'aemet-heat-waves', ...inputs],
    table: 'waves',
    steps: {
      [`first, ${names.length.toLocaleString('en-US')} files`]: () => {
        for (const name of names) writeFileSync(join(INPUT, name), readFileSync(join(source, name)));
        write('.', (day) => day < '2022-08');
      },
      [`a new month, in ${latest.length} ${arrival}`]: () =>
        arrival === 'new files'
          ? write('month-2022-08', (day) => day.startsWith('2022-08'))
          : write('.', (day) => day < '2022-09'),
    },
  };
}

export async function incremental(rounds: number, only: string | undefined): Promise<string[][]> {
  const data = process.env.PINTAIL_DATA;
  if (!data) console.error('Skipped the heat waves: set PINTAIL_DATA.');
  const scenarios: Record<string, () => Promise<Scenario>> = {
    aggregate: () => overDays(['sql', DAILY_MAX]),
    lookup,
    ...(data && {
      'heat-waves': () => heatWaves(data, 'new files'),
      'heat-waves-rewritten': () => heatWaves(data, 'rewritten files'),
    }),
  };
  const rows = [HEADER];
  for (const [name, make] of Object.entries(scenarios)) {
    if (only !== undefined && name !== only) continue;
    const measured: Step[][] = [];
    for (let round = 0; round < rounds; round++) measured.push(await measure(make));
    for (const [index, { label, reused }] of (measured[0] ?? []).entries()) {
      const figure = (of: (step: Step, first: Step) => number): string =>
        median(measured.flatMap(({ 0: first, [index]: step }) => (first && step ? of(step, first) : []))).toFixed(2);
      rows.push([
        index === 0 ? name : '',
        label,
        `${figure((step) => step.seconds)} s`,
        figure((step, first) => step.seconds / first.seconds),
        figure((step) => step.seconds / step.plain.seconds),
        figure((step) => step.cpuSeconds / step.plain.cpuSeconds),
        reused,
      ]);
    }
  }
  return rows;
}

interface Step extends Timing {
  readonly label: string;
  readonly plain: Timing;
  readonly reused: string;
}

async function measure(make: () => Promise<Scenario>): Promise<Step[]> {
  clearWork();
  mkdirSync(INPUT);
  const { args, table, steps } = await make();
  const measured: Step[] = [];
  for (const [label, change] of Object.entries(steps)) {
    change();
    const [out, plainOut] = [join(WORK, 'incremental'), join(WORK, 'plain')];
    const plain = timePintail([...args, '--out', plainOut]);
    const { record, ...timing } = timePintail([...args, '--out', out, '--incremental']);
    const [answer, expected] = await Promise.all(
      [out, plainOut].map((folder) => checksum(join(folder, table, '*.parquet'))),
    );
    if (answer !== expected) throw new Error(`${label}: the incremental answer differs from a plain run's.`);
    const mappers = record.stages.filter(({ role }) => role === 'mapper');
    const total = (field: 'reused' | 'tasks'): number => mappers.reduce((sum, stage) => sum + (stage[field] ?? 0), 0);
    measured.push({ label, ...timing, plain, reused: `${total('reused')} of ${total('tasks')}` });
  }
  return measured;
}
