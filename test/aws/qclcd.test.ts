import { expect, test } from 'vitest';
import { demoFiles } from '../../cli/demo/files.ts';
import demo from '../../studies/climate/demo.ts';
import { sampleEvent } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { execute, queryTable, stack, upload } from './support/stack.ts';

const january = demoFiles(demo);
const files = {
  '201301hourly.txt': january['201301hourly.txt.gz'],
  '201301station.txt': january['201301station.txt'],
};

test('the QCLCD jobs give on the stack what they give here', async () => {
  // Not below input/, where the files would start the upload trigger's runs as well.
  const [input, here, out] = [await upload('data/qclcd', files), tempFolder(files), tempFolder()];

  async function compare(job, tables, changes) {
    const sample = JSON.stringify({ ...sampleEvent(job, stack.bucket), ...changes });
    const at = (from, to) =>
      JSON.parse(sample.replaceAll(`${stack.home}/input/qclcd`, from).replaceAll(`${stack.home}/output`, to));
    const [{ error }] = await Promise.all([execute(at(input, `${stack.home}/output`)), runJob(job, at(here, out))]);
    expect(error).toBeNull();
    for (const [table, count] of Object.entries(tables)) {
      const rows = await queryTable(`${stack.home}/output/${job}/${table}`);
      expect(rows.length, table).toBeGreaterThanOrEqual(count);
      expect(rows, table).toEqual(await queryTable(`${out}/${job}/${table}`));
    }
  }

  await compare('qclcd-clean', { hourly: 6000, stations: 10 });
  await Promise.all([
    compare('qclcd-series', { series: 700 }, { params: { wbans: ['00901', '00902'] } }),
    compare('qclcd-clusters', { clusters: 8, centers: 5 }),
  ]);
});
