import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, runJob } from '../support/run.ts';
import { pick, study } from './support.ts';

/**
 * 1955 has no lap data, half points, and two results of Ash in one race. 2000 has two races, with laps. 2001 has a
 * race and standings, but no results. Cole changes teams in 2000, and Dunn never qualifies.
 */
const DUMP = {
  races: 'raceId,year,round; 1,1955,1; 3,2000,1; 2,2000,2; 4,2001,1; 5,2001,2',
  drivers: 'driverId,code,forename,surname; 1,\\N,Al,Ash; 2,\\N,Bo,Best; 3,COL,Cy,Cole; 4,\\N,Di,Dunn',
  constructors: 'constructorId,name; 1,Red; 2,Blue',
  status: 'statusId,status; 1,Finished; 2,+1 Lap; 3,Engine; 4,Collision; 5,Did not qualify',
  results: `raceId,driverId,constructorId,grid,position,positionText,positionOrder,points,laps,rank,fastestLapTime,statusId
    1,1,1,2,1,1,1,4.5,9,\\N,\\N,1
    1,2,2,3,2,2,2,3,8,\\N,\\N,2
    1,1,1,1,\\N,R,3,1,2,\\N,\\N,3
    1,4,2,0,\\N,F,4,0,0,\\N,\\N,5
    3,1,1,2,1,1,1,10,3,1,1:29.000,1
    3,2,2,1,2,2,2,6,3,2,1:30.000,1
    3,3,2,3,\\N,R,3,0,0,\\N,\\N,4
    2,2,2,0,1,1,1,10,3,1,59.5,1
    2,3,1,2,2,2,2,6,3,2,1:02.000,1
    2,1,1,1,\\N,R,3,0,1,\\N,\\N,3`,
  lap_times: `raceId,driverId,lap,position,milliseconds
    3,1,3,1,89000; 3,1,1,2,95000; 3,1,2,1,92000
    3,2,1,1,94000; 3,2,2,2,95000; 3,2,3,2,90000
    2,1,1,1,60000
    2,2,1,3,64000; 2,2,2,2,60000; 2,2,3,1,59500
    2,3,1,2,62000; 2,3,2,1,62000; 2,3,3,2,62000`,
  pit_stops: 'raceId,driverId,milliseconds; 3,2,20000; 2,2,23000; 2,3,40000',
  driver_standings: 'raceId,driverId,position; 1,1,1; 1,2,2; 3,1,1; 3,2,2; 2,2,1; 2,1,2; 4,3,1',
  constructor_standings: 'raceId,constructorId,position,wins; 3,1,1,1; 3,2,2,0; 2,2,1,1; 2,1,2,1; 4,1,1,0',
};

/** A folder of only these files. */
function f1(...names) {
  const files = names.map((name) => [`${name}.csv`, `${DUMP[name].split(/[;\n] */).join('\n')}\n`]);
  return tempFolder(Object.fromEntries(files));
}

test('f1-driver-teams lists each pairing once', async () => {
  const { driver_teams } = await study('f1-driver-teams', { inputs: { f1: f1('races', 'results') } });
  expect(pick(driver_teams, 'year', 'driver_id', 'constructor_id').join('; ')).toBe(
    '1955,1,1; 1955,2,2; 1955,4,2; 2000,1,1; 2000,2,2; 2000,3,1; 2000,3,2',
  );
});

// Laps are 4, 6 and 3, so Cole is below their mean of 4⅓ and Ash is not below it rounded down.
// Mean laps: Ash 84,000 and Best 77,083⅓. Mean fastest: Best 74,750; Ash 89,000, or 134,500 with the penalty.
test.each([
  [false, { gap_ms: 5000, gap: '0:05.000' }],
  [true, { gap_ms: 50_500, gap: '0:50.500' }],
])('f1-consistent-drivers with asPublished=%s', async (asPublished, ash) => {
  const inputs = { f1: f1('races', 'results', 'lap_times', 'drivers') };
  const { drivers } = await study('f1-consistent-drivers', { inputs, params: { from: 2000, to: 2000, asPublished } });
  expect(drivers).toEqual([
    { driver: 'Bo Best', laps: 6, gap_ms: 2333, gap: '0:02.333' },
    { driver: 'Al Ash', laps: 4, ...ash },
  ]);
});

test('f1-dominant-constructors gives a title only after the last round', async () => {
  const inputs = { f1: f1('races', 'constructor_standings', 'constructors', 'results', 'status', 'pit_stops') };
  const result = await study('f1-dominant-constructors', { inputs, params: { from: 1955, to: 2001 } });
  expect(result.constructors).toEqual([{ constructor: 'Blue', titles: 1, wins: 1 }]);
  // Every season's mean finish is 2, and a tie goes to the earlier one.
  expect(result.worst_seasons).toEqual([
    { constructor: 'Blue', year: 1955, mean_finish: 2, mechanical_retirements: 0, mean_pit_stop_ms: null },
    { constructor: 'Red', year: 1955, mean_finish: 2, mechanical_retirements: 1, mean_pit_stop_ms: null },
  ]);
  const { worst_seasons } = await study('f1-dominant-constructors', { inputs, params: { from: 2000, to: 2000 } });
  expect(pick(worst_seasons, 'constructor', 'mechanical_retirements', 'mean_pit_stop_ms')).toEqual([
    ['Blue', 0, 21_500],
    ['Red', 1, 40_000],
  ]);
});

test('f1-dominant-drivers counts a race once, and only if it was started', async () => {
  const inputs = { f1: f1('races', 'results', 'lap_times', 'driver_standings', 'drivers', 'constructors') };
  const { drivers, constructors } = await study('f1-dominant-drivers', { inputs, params: { from: 1955, to: 2001 } });
  expect(
    pick(drivers, 'driver', 'races', 'titles', 'wins', 'poles', 'fastest_laps', 'laps_led', 'wins_per_race'),
  ).toEqual([
    ['Al Ash', 3, 1, 2, 2, 1, 3, 2 / 3],
    ['Bo Best', 3, 1, 1, 1, 1, 2, 1 / 3],
    ['Cy Cole', 2, 0, 0, 0, 0, 1, 0],
    ['Di Dunn', 0, 0, 0, 0, null, null, null],
  ]);
  expect(constructors[0]).toMatchObject({ constructor: 'Red', drivers: 2, titles: 0.5, wins: 1, laps_led: 2 });
});

const seasonFiles = ['races', 'results', 'lap_times', 'drivers', 'constructors'];
const totals = ['driver', 'points', 'podiums', 'positions_gained', 'positions_lost', 'laps_led', 'races'];

test('f1-season follows positions from lap to lap, and a driver from team to team', async () => {
  const request = { inputs: { f1: f1(...seasonFiles) }, params: { season: 2000 } };
  const { drivers, constructors } = await study('f1-season', request);
  expect(pick(drivers, ...totals)).toEqual([
    ['Bo Best', 16, 2, 2, 1, 2, 2],
    ['Al Ash', 10, 1, 1, 0, 3, 2],
    ['Cy Cole', 6, 1, 1, 1, 1, 2],
  ]);
  const means = ['mean_points', 'share_of_best', 'podium_share', 'mean_finish_minus_grid', 'mean_gained', 'mean_lost'];
  expect(pick(drivers, ...means, 'laps_led_share')).toEqual([
    [8, 1, 1, 1, 1, 0.5, 1 / 3],
    [5, 0.625, 0.5, 0.5, 0.5, 0, 0.5],
    [3, 0.375, 0.5, 0, 0.5, 0.5, 1 / 6],
  ]);
  expect(pick(constructors, 'constructor', 'drivers', 'points', 'mean_points', 'laps_led')).toEqual([
    ['Blue', 2, 8, 4, 1],
    ['Red', 2, 8, 5.5, 2],
  ]);
});

test('f1-season keeps half points, drivers with no code, and a season with no lap data', async () => {
  const { drivers } = await study('f1-season', { inputs: { f1: f1(...seasonFiles) }, params: { season: 1955 } });
  expect(pick(drivers, 'code', ...totals, 'mean_points')).toEqual([
    [null, 'Al Ash', 5.5, 1, null, null, null, 1, 5.5],
    [null, 'Bo Best', 3, 1, null, null, null, 1, 3],
    [null, 'Di Dunn', 0, 0, null, null, null, 0, null],
  ]);
});

test('f1-best-seasons ranks the seasons that have results, and equals share a rank', async () => {
  const inputs = { f1: f1('races', 'results', 'lap_times', 'driver_standings', 'status') };
  const { seasons } = await study('f1-best-seasons', { inputs });
  const measures = ['overtakes', 'leaders', 'winners', 'accidents', 'retirements'];
  expect(pick(seasons, 'year', ...measures)).toEqual([
    [2000, 4, 2, 2, 1, 2],
    [1955, null, 1, 1, 0, 1],
  ]);
  expect(pick(seasons, 'overtakes_rank', 'overall_rank').join(' ')).toBe('1,1 2,2');

  const twins = tempFolder({
    'races.csv': 'raceId,year\n1,1950\n2,1951\n3,1952\n',
    'results.csv': 'raceId,driverId,position,positionText,laps,statusId\n1,1,1,1,5,1\n2,1,1,1,5,1\n3,1,2,2,5,1\n',
    'lap_times.csv': 'raceId,driverId,lap,position\n',
    'driver_standings.csv': 'raceId,driverId,position\n1,1,1\n2,1,1\n3,1,1\n',
    'status.csv': 'statusId,status\n1,Finished\n',
  });
  const tied = await study('f1-best-seasons', { inputs: { f1: twins } });
  expect(pick(tied.seasons, 'year', 'winners_rank', 'overall_rank').join(' ')).toBe('1950,1,1 1951,1,1 1952,3,3');
});

test('a season with no results gives an empty table, and says so', async () => {
  const flags = [
    '--input',
    `f1=${f1(...seasonFiles)}`,
    '--param',
    'season=2001',
    '--print',
    'drivers',
    '--format',
    'json',
  ];
  expect(await pintail(['run', 'f1-season', ...flags])).toMatchObject({
    status: 0,
    stdout: '[]\n',
    stderr: expect.stringContaining('no rows'),
  });
});

test.each(['f1-consistent-drivers', 'f1-dominant-constructors', 'f1-dominant-drivers'])(
  '%s takes an empty period, and refuses a backward one',
  async (job) => {
    const inputs = { f1: f1(...Object.keys(DUMP)) };
    const { record } = await runJob(job, { inputs, params: { from: 2001, to: 2030 } });
    expect(new Set(record.tables.map(({ rows }) => rows))).toEqual(new Set([0]));
    await expect(runJob(job, { inputs, params: { from: 2001, to: 2000 } })).rejects.toThrow(/must not be after/);
  },
);
