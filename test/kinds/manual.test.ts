import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';
import { examplesIn } from './manual.ts';

const PAGES = ['writing-jobs.md', 'kmeans.md'];

describe.each(PAGES)('%s', (page) => {
  const { files, commands } = examplesIn(page);
  const cwd = tempFolder(files);

  test.each(commands)('pintail %s', async (command, stdout) => {
    expect(await pintail(command.split(' '), { cwd })).toMatchObject({ status: 0, stdout });
  });
});

test('the examples pass a strict type check, and types flow from map to reduce', () => {
  const mistakes = `
    import { defineFunction, mapReduce } from 'pintail';
    mapReduce({
      from: 't',
      reads: { line: 'VARCHAR' },
      map: ({ line }) => line?.split(' ').map((word) => [word, { n: 1 }]),
      // @ts-expect-error: values have no m
      combine: (a, b) => ({ n: a.n + b.m }),
      // @ts-expect-error: the key is a string
      reduce: (word, values) => ({ word, n: [...values].length }),
      columns: { word: 'DOUBLE', n: 'BIGINT' },
    });
    // @ts-expect-error: the argument may be null
    defineFunction({ args: ['VARCHAR'], returns: 'INTEGER', acceptsNull: true, run: (text) => text.length });`;
  const config = {
    extends: resolve('tsconfig.json'),
    compilerOptions: { typeRoots: [resolve('node_modules/@types')] },
    include: ['*.ts'],
  };
  const folder = tempFolder({
    ...Object.assign({}, ...PAGES.map((page) => examplesIn(page).files)),
    'mistakes.ts': mistakes,
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify(config),
  });
  const tsc = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], { encoding: 'utf8' });
  expect(tsc).toMatchObject({ status: 0, stdout: '' });
});
