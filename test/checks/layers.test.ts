import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CHECKED_FOLDERS } from '../../.ci/layers/rules.mjs';
import { tempFolder } from '../support/folders.ts';

function check(files) {
  const cwd = tempFolder({
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { pintail: ['./shared/index.ts'] } } }),
    ...Object.fromEntries(CHECKED_FOLDERS.map((folder) => [`${folder}/empty.ts`, ''])),
    ...files,
  });
  const script = fileURLToPath(new URL('../../.ci/layers/check.mjs', import.meta.url));
  return spawnSync(process.execPath, [script], { cwd, encoding: 'utf8' });
}

test('imports that point down pass, as do cycles of types within a folder', () => {
  expect(
    check({
      'shared/plan/a.ts': `import '../sql/a.ts'; import type { B } from './b.ts';`,
      'shared/plan/b.ts': `import './a.ts';`,
      'studies/a.ts': `import 'pintail';`,
      'web/a.tsx': `import type { A } from '../server/api.ts';`,
    }),
  ).toMatchObject({ status: 0, stdout: '5 imports checked; problems: 0.\n' });
});

test('each kind of breach is named', () => {
  const { status, stdout } = check({
    'shared/sql/a.ts': `type A = import('../plan/a.ts').A;`,
    'shared/shuffle/a.ts': `import type { A } from '../execute/b.ts';`,
    'shared/execute/a.ts': `export * from '../shuffle/b.ts';`,
    'shared/new/a.ts': `import '../sql/a.ts';`,
    'cli/a.ts': `import './b.ts';`,
    'cli/b.ts': `await import('./a.ts');`,
    'studies/a.ts': `import '../shared/index.ts';`,
    'web/a.tsx': `import { a } from '../server/api.ts';`,
  });
  expect(status).toBe(1);
  expect(stdout).toContain('shared/plan is above shared/sql');
  expect(stdout).toContain('shared/new has no place');
  expect(stdout).toContain('studies/a.ts imports shared/index.ts: studies/ may import only');
  expect(stdout).toContain('web/a.tsx imports server/api.ts');
  expect(stdout).toMatch(/between folders:\n {2}shared\/(execute|shuffle)/);
  expect(stdout).toMatch(/at run time:\n {2}cli\//);
});
