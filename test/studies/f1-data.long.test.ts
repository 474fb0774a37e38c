import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { expectDistributed, pick, study } from './support.ts';

const f1 = (job, params, splitSize = '6MB') => study(job, { inputs: { f1: dataPath('f1') }, params, splitSize });

describeWithData('the Ergast dump', () => {
  test('f1-driver-teams', async () => {
    const { record, driver_teams } = await f1('f1-driver-teams', {}, '1MB');
    expect(driver_teams).toHaveLength(3506);
    expectDistributed(record, 'f1.results');
  });

  test.each([
    [false, { driver: 'George Russell', gap_ms: 8031, gap: '0:08.031' }],
    [true, { driver: 'Max Verstappen', gap_ms: 233, gap: '0:00.233' }],
  ])('f1-consistent-drivers with asPublished=%s', async (asPublished, first) => {
    const { record, drivers } = await f1('f1-consistent-drivers', { from: 2021, to: 2021, asPublished });
    expect(drivers).toHaveLength(16);
    expect(drivers[0]).toMatchObject(first);
    expectDistributed(record, 'f1.lap_times');
  });

  test('f1-dominant-constructors', async () => {
    const { record, constructors } = await f1('f1-dominant-constructors', {}, '1MB');
    expect(constructors.map(Object.values).join('; ')).toBe('Williams,5,47; McLaren,3,23; Benetton,1,11; Ferrari,1,6');
    expectDistributed(record, 'f1.results');
  });

  test("f1-dominant-drivers gives the record books' figures to the end of 2022", async () => {
    const { record, drivers } = await f1('f1-dominant-drivers', { from: 1950, to: 2023 });
    expect(drivers[0]).toMatchObject({ driver: 'Lewis Hamilton', races: 310, poles: 103, fastest_laps: 61 });
    expect(pick(drivers.slice(0, 3), 'titles', 'wins').join('; ')).toBe('7,103; 7,91; 5,24');
    expect(drivers.reduce((sum, { titles }) => sum + titles, 0)).toBe(2022 - 1950 + 1);
    expectDistributed(record, 'f1.lap_times');
  });

  test('f1-season', async () => {
    const { record, drivers } = await f1('f1-season', { season: 2021 });
    expect(
      pick(drivers.slice(0, 2), 'code', 'points', 'podiums', 'positions_gained', 'positions_lost', 'laps_led'),
    ).toEqual([
      ['VER', 388.5, 18, 71, 57, 652],
      ['HAM', 385.5, 17, 97, 95, 297],
    ]);
    expectDistributed(record, 'f1.lap_times');
  });

  test('f1-best-seasons', async () => {
    const { record, seasons } = await f1('f1-best-seasons', {}, '1MB');
    expect(seasons).toHaveLength(2022 - 1950 + 1);
    expect(seasons.find(({ year }) => year === 2012)).toMatchObject({ overtakes: 5077, leaders: 4, winners: 8 });
    // Ranking the seasons against each other is work for one task.
    expectDistributed(record, 'f1.lap_times', { rows: seasons.length });
  });
});
