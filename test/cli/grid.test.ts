import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { createGrid } from '../../cli/terminal/grid.ts';

const draw = (columns, rows, width) => {
  const { header, line, hidden } = createGrid(columns, rows, width);
  return { lines: [...header, ...rows.map(line)], hidden };
};

test('long text gives way before numbers do', () => {
  const { lines } = draw([{ name: 'note' }, { name: 'n', right: true }], [['x'.repeat(90), '1234567890']], 36);
  expect(lines[2]).toBe(`${'x'.repeat(23)}…  1234567890`);
});

test('columns in the middle are left out, and counted', () => {
  const names = ['first', 'second', 'third', 'fourth', 'last'];
  const { lines, hidden } = draw(
    names.map((name) => ({ name })),
    [],
    24,
  );
  expect([lines[0], hidden]).toEqual(['first  second  …  last', 2]);
});

test('with no width, values are whole', () => {
  expect(draw([{ name: 'a' }], [['x'.repeat(500)]]).lines[2]).toBe('x'.repeat(500));
});

test('no line is wider than the terminal', () => {
  const text = fc.string({ unit: fc.constantFrom('a', ' ', '日', '👩‍👩‍👧', '\n', 'é'), maxLength: 40, size: 'max' });
  const table = fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 8 });
  const fits = (pairs, width) => {
    const { lines } = draw(
      pairs.map(([name]) => ({ name })),
      [pairs.map(([, value]) => value)],
      width,
    );
    expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(width);
  };
  fc.assert(fc.property(table, fc.integer({ min: 10, max: 120 }), fits), { seed: 1, numRuns: 60 });
});
