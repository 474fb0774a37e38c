import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { outlineOf, packAround } from '../../shared/sources/kept-splits.ts';
import { contentDefinedRuns, packInHalves } from '../../shared/sources/stable-splits.ts';

const LIMIT = 1000;
const SEEDED = { seed: 17, numRuns: 60 };

const pack = (files, limit = LIMIT) => contentDefinedRuns(files, limit, (file) => file);
const sizeOf = (files) => files.reduce((sum, { size }) => sum + size, 0);
const listings = fc
  .tuple(fc.nat(), fc.array(fc.integer({ min: 1, max: 1200 }), { minLength: 1, maxLength: 200, size: 'max' }))
  .map(([folder, sizes]) => sizes.map((size, index) => ({ name: `${folder}/${index}`, size })));

test('runs keep every file in order, and only a file on its own passes the limit', () => {
  const property = fc.property(listings, (files) => {
    const runs = pack(files);
    expect(runs.flat()).toEqual(files);
    expect(runs.filter((run) => run.length === 0 || (run.length > 1 && sizeOf(run) > LIMIT))).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test('adding, resizing or deleting a file changes no run that is further than the limit from it', () => {
  const property = fc.property(listings, fc.nat(), fc.constantFrom('add', 'resize', 'delete'), (files, place, edit) => {
    const at = place % files.length;
    const put = { add: [{ name: 'new', size: 300 }, files[at]], resize: [{ ...files[at], size: 300 }], delete: [] };
    const after = pack(files.toSpliced(at, 1, ...put[edit]));
    for (const run of pack(files)) {
      const [from, to] = [files.indexOf(run[0]), files.indexOf(run.at(-1)) + 1];
      const distance = sizeOf(to <= at ? files.slice(to, at) : files.slice(at + 1, from));
      if (distance > LIMIT) expect(after).toContainEqual(run);
    }
  });
  fc.assert(property, SEEDED);
});

test('runs average half of the limit', () => {
  const files = Array.from({ length: 20_000 }, (_, index) => ({ name: `day-${index}.csv`, size: 10 }));
  expect(sizeOf(files) / pack(files).length / LIMIT).toBeCloseTo(0.5, 1);
});

test('no files make one empty run', () => {
  expect(pack([])).toEqual([[]]);
});

describe("around the last run's splits", () => {
  const block = (day, version = '1') => ({ part: { uri: `day-${day}.csv`, version }, bytes: 1e6 });
  const days = (count) => Array.from({ length: count }, (_, day) => block(day));
  /** Gives the splits, and those of them that the last run did not have. */
  function repack(blocks, last = [], limit = 20e6) {
    const packs = packAround(blocks, { limit, pack: packInHalves }, last.map(outlineOf));
    expect(packs.flat()).toEqual(blocks);
    const known = new Set(last.map((pack) => JSON.stringify(pack)));
    return { packs, fresh: packs.filter((pack) => !known.has(JSON.stringify(pack))) };
  }

  test('only what has changed is packed, though the limit has moved', () => {
    const { packs } = repack(days(200));
    expect(repack(days(200), packs, 15e6).fresh).toEqual([]);
    expect(repack(days(202), packs, 24e6).fresh).toEqual([[block(200), block(201)]]);
    const changed = days(200).with(20, block(20, '2')).toSpliced(150, 1).toSpliced(90, 0, block('late'));
    expect(repack(changed, packs, 24e6).fresh).toHaveLength(3);
  });

  test('a year of daily files costs a few files a day, and leaves few small splits', () => {
    let { packs } = repack(days(200));
    let read = 0;
    for (let count = 201; count <= 565; count++) {
      const next = repack(days(count), packs, count * 1.4e5);
      [packs, read] = [next.packs, read + next.fresh.flat().length];
      expect(packs.length).toBeLessThan(70);
    }
    expect(read / 365).toBeLessThan(8);
  });
});
