import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineJob } from 'pintail';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadAtlas } from '../../server/charts/atlas.ts';
import { placeRows } from '../../server/charts/place-rows.ts';
import { checkChart } from '../../shared/job/charts/check.ts';
import { dataPath, describeWithData } from '../support/data.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { serve } from './site.ts';

describe("a chart's rows", () => {
  const charts = {
    everyNumber: { kind: 'bar', table: 'sales', category: 'shop', labels: { amount: 'Amount (€)' } },
    summed: { kind: 'bar', table: 'sales', category: 'shop', measures: ['amount'], aggregate: 'sum' },
    counted: { kind: 'bar', table: 'sales', category: 'shop', aggregate: 'count' },
    lines: { kind: 'line', table: 'sales', x: 'day', series: 'shop' },
    twice: { kind: 'map', table: 'sales', atlas: 'us-states', region: 'shop' },
    byDay: { kind: 'map', table: 'sales', atlas: 'us-states', region: 'shop', selector: 'day' },
    tooMany: { kind: 'bar', table: 'many', category: 'x' },
    sampled: { kind: 'scatter', table: 'many', x: 'x', y: 'y' },
  };
  const job = defineJob({
    name: 'sales',
    tables: {
      sales: `FROM (VALUES ('Utah', DATE '2024-01-01', 1.50, 'inf'::DOUBLE), ('Atlantis', '2024-01-01', NULL, 0.25),
        ('Utah', '2024-01-02', 2.25, 'nan')) t(shop, day, amount, unit_price)`,
      many: 'SELECT i AS x, 2 * i AS y FROM range(40000) t(i)',
    },
    charts: Object.entries(charts).map(([title, chart]) => ({ title, ...chart })),
  });
  let read;

  beforeAll(async () => {
    const home = tempFolder();
    const { record } = await runJob(job, {}, { home });
    const site = await serve(home);
    read = (name) => site.get(`/api/runs/${record.id}/charts/${Object.keys(charts).indexOf(name)}`);
  });

  test('every column of numbers is a measure, with no value where it is not finite', async () => {
    expect((await read('everyNumber')).fields.measures).toMatchObject([
      { label: 'Amount (€)', values: [1.5, null, 2.25] },
      { label: 'Unit price', values: [null, 0.25, null] },
    ]);
    expect((await read('lines')).fields.x).toMatchObject({
      kind: 'time',
      values: ['2024-01-01', '2024-01-01', '2024-01-02'],
    });
  });

  test('bars are summed or counted, in the order of the table', async () => {
    const category = { values: ['Utah', 'Atlantis'] };
    expect((await read('summed')).fields).toMatchObject({ category, measures: [{ values: [3.75, null] }] });
    expect((await read('counted')).fields).toMatchObject({ category, measures: [{ values: [2, 1] }] });
  });

  test('a map names what it cannot place, and refuses two rows for one region', async () => {
    expect(await read('byDay')).toMatchObject({
      warning: 'Not on this map: Atlantis.',
      fields: { region: { values: ['49', null, '49'] } },
    });
    expect(await read('twice')).toMatchObject({
      kind: 'error',
      message: expect.stringMatching(/"Utah" has more than one row/),
    });
  });

  test('too many bars are refused, and too many points are sampled whole from all of the table', async () => {
    expect((await read('tooMany')).message).toMatch(/20,000 rows at most, and table many gives it 40,000/);
    const { warning, fields } = await read('sampled');
    expect(warning).toBe("A sample of 20,000 of the table's 40,000 rows.");
    expect(fields.y.values).toEqual(fields.x.values.map((x) => 2 * x));
    expect(fields.x.values.filter((x) => x >= 20_000).length / 20_000).toBeCloseTo(0.5, 1);
  });
});

test("the manual's job draws its three charts", async () => {
  const [, job] = /```ts\n(.*?)```/s.exec(readFileSync(new URL('../../docs/ui.md', import.meta.url), 'utf8'));
  const sales = 'day,state,amount\n2024-05-01,Utah,5\n2024-05-02,Ohio,7\n2024-06-01,Utah,1\n';
  const [home, folder] = [tempFolder(), tempFolder({ 'job.ts': job, 'sales.csv': sales })];
  const { record } = await runJob(join(folder, 'job.ts'), { inputs: { sales: join(folder, 'sales.csv') } }, { home });
  const site = await serve(home);
  const drawn = await Promise.all([0, 1, 2].map((index) => site.get(`/api/runs/${record.id}/charts/${index}`)));
  expect(drawn.map(({ fields }) => fields.measures[0].values)).toEqual([
    [7, 6],
    [7, 5, 1],
    [7, 5, 1],
  ]);
});

test.each([
  [{ kind: 'bar', category: 'shop', measures: ['amuont'] }, /no column "amuont". It has: shop, amount/],
  [{ kind: 'line', x: 'amount', measures: ['shop'] }, /measure "shop" is VARCHAR, not a number/],
  [{ kind: 'line', x: 'amount' }, /no column of numbers/],
])('a chart that does not fit its table is refused: %j', (chart, message) => {
  const columns = [
    { name: 'shop', type: 'VARCHAR' },
    { name: 'amount', type: 'DECIMAL(9,2)' },
  ];
  expect(() => checkChart({ title: 'Sales', table: 'sales', ...chart }, columns)).toThrow(message);
});

async function place(atlas, values) {
  const field = (all) => ({ name: 'region', label: '', kind: 'text', values: all });
  return placeRows(await loadAtlas(atlas), field(values), field(values.map((_, row) => String(row)))).region.values;
}

// The numbers are those of Spain's statistics institute, FIPS and ISO 3166.
test.each([
  ['es-provinces', { 'A CORUÑA': '15', 'Coruña, La': '15', avila: '05', 'Araba/alava': '01', ALICANTE: '03', 1: '01' }],
  [
    'es-provinces',
    { 'STA. CRUZ DE TENERIFE': '38', 'Islas Baleares': '07', Vizcaya: '48', Palencia: '34', Lisboa: null },
  ],
  ['us-states', { 'west virginia': '54', Virginia: '51', 6: '06' }],
  ['world-countries', { 'United States': '840', Niger: '562', Nigeria: '566', 'South Sudan': '728', Sudan: '729' }],
])('%s knows %j', async (atlas, ids) => {
  expect(await place(atlas, Object.keys(ids))).toEqual(Object.values(ids));
});

describeWithData('the real station list', () => {
  test('names all 52 provinces', async () => {
    const lines = readFileSync(dataPath('aemet', 'aemetID.csv'), 'utf8').trim().split('\n');
    const ids = new Set(
      await place(
        'es-provinces',
        lines.map((line) => line.split(';')[0]),
      ),
    );
    expect([ids.size, ids.has(null)]).toEqual([52, false]);
  });
});
