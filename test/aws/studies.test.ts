import { relative } from 'node:path';
import { test } from 'vitest';
import { demoRequest, writeDemoFiles } from '../../cli/demo/files.ts';
import { studies } from '../../studies/index.ts';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';
import { execute, queryTable, stack, upload } from './support/stack.ts';

test.concurrent.for(['aemet', 'f1', 'ghcn'])(
  'the jobs of %s give the rows that they give locally',
  async (study, { expect }) => {
    const demo = await studies.find(({ name }) => name === study).demo();
    const [folder, localOut, out] = [tempFolder(), tempFolder(), `${stack.home}/output/studies`];
    const files = (await writeDemoFiles(demo, folder)).map((file) => [relative(folder, file), { file }]);
    const input = await upload(`data/studies/${study}`, Object.fromEntries(files));

    for (const each of demo.runs) {
      const [{ error }, { record }] = await Promise.all([
        execute(demoRequest(each, input, out)),
        run(demoRequest(each, folder, localOut)),
      ]);
      expect(error, each.job).toBeFalsy();
      for (const { name, uri, rows } of record.tables) {
        const deployed = await queryTable(`${out}/${each.job}/${name}`);
        expect(deployed, `${each.job} ${name}`).toHaveLength(rows);
        expect(deployed, `${each.job} ${name}`).toEqual(await queryTable(uri));
      }
    }
  },
);
