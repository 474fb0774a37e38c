import type { Demo, Files, Random } from 'pintail/study';

type Row = Record<string, string | number | null>;
type Dump = Record<'races' | 'results' | 'lap_times' | 'pit_stops' | `${'driver' | 'constructor'}_standings`, Row[]>;

interface Car {
  readonly driverId: number;
  readonly constructorId: number;
  readonly grid: number;
  readonly statusId: number;
  /** In milliseconds. Fewer than `LAPS` if it retired. */
  readonly laps: readonly number[];
}

const SEASONS = [2018, 2019, 2020, 2021];
const ROUNDS = 8;
const LAPS = 30;
const POINTS = [25, 18, 15, 12, 10, 8, 6, 4, 2, 1];
const STATUSES = ['Finished', 'Accident', 'Collision', 'Engine', 'Gearbox'];
const TEAMS = ['Team Amber', 'Team Cobalt', 'Team Jade', 'Team Scarlet', 'Team Violet'];
/** Two for each team. */
const DRIVERS = ['Alfa', 'Bravo', 'Charlie', 'Delta', 'Echo', 'Foxtrot', 'Golf', 'Hotel', 'India', 'Juliett'];

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const clock = (ms: number): string => new Date(ms).toISOString().slice(15, 23);
const teamOf = (driverId: number): number => Math.ceil(driverId / 2);

/** The cars of one race. `paces` has each driver's usual lap. */
function drive(paces: readonly number[], random: Random): Car[] {
  const grid = paces.map((pace, index) => ({ pace, driverId: index + 1, best: pace + 600 * random() }));
  return grid
    .sort((a, b) => a.best - b.best)
    .map(({ pace, driverId }, slot) => {
      const statusId = random() < 0.12 ? 2 + Math.floor(4 * random()) : 1;
      const [stop, form] = [10 + Math.floor(10 * random()), 500 * random()];
      const laps = Array.from({ length: statusId === 1 ? LAPS : Math.floor(LAPS * random()) }, (_, lap) => {
        return Math.round(pace + form + 1500 * random() + (lap === 0 ? 400 * slot : lap === stop ? 22_000 : 0));
      });
      return { driverId, constructorId: teamOf(driverId), grid: slot + 1, statusId, laps };
    });
}

/** The running order after a lap. */
function orderAt(cars: readonly Car[], lap: number): Car[] {
  const laps = (car: Car): number[] => car.laps.slice(0, lap);
  return cars.toSorted((a, b) => laps(b).length - laps(a).length || sum(laps(a)) - sum(laps(b)));
}

function addRace(dump: Dump, raceId: number, cars: readonly Car[]): void {
  for (let lap = 1; lap <= LAPS; lap++) {
    for (const [index, { driverId, laps }] of orderAt(cars, lap).entries()) {
      const milliseconds = laps[lap - 1];
      if (milliseconds === undefined) continue;
      dump.lap_times.push({ raceId, driverId, lap, position: index + 1, time: clock(milliseconds), milliseconds });
      const lost = milliseconds - Math.min(...laps);
      if (lost > 15_000) dump.pit_stops.push({ raceId, driverId, stop: 1, lap, milliseconds: lost });
    }
  }
  for (const [index, { laps, statusId, ...car }] of orderAt(cars, LAPS).entries()) {
    const fastest = Math.min(...laps);
    const position = statusId === 1 ? index + 1 : null;
    dump.results.push({
      resultId: dump.results.length + 1,
      raceId,
      ...car,
      position,
      positionText: String(position ?? 'R'),
      positionOrder: index + 1,
      points: position === null ? 0 : (POINTS[index] ?? 0),
      laps: laps.length,
      rank: laps.length > 0 ? 1 + cars.filter((other) => Math.min(...other.laps) < fastest).length : null,
      fastestLapTime: laps.length > 0 ? clock(fastest) : null,
      statusId,
    });
  }
}

function standings(raceId: number, results: readonly Row[], key: 'driverId' | 'constructorId'): Row[] {
  return [...new Set(results.map((result) => Number(result[key])))]
    .map((id) => {
      const own = results.filter((result) => result[key] === id);
      const wins = own.filter(({ position }) => position === 1).length;
      return { id, points: sum(own.map(({ points }) => Number(points))), wins };
    })
    .sort((a, b) => b.points - a.points || b.wins - a.wins)
    .map(({ id, points, wins }, index) => ({ raceId, [key]: id, points, position: index + 1, wins }));
}

function csv(rows: readonly Row[]): string {
  const cell = (value: Row[string]): string => (value === null ? '\\N' : JSON.stringify(value));
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row).map(cell))];
  return lines.map((cells) => `${cells.join(',')}\n`).join('');
}

function files(random: Random): Files {
  // biome-ignore format: a list of files
  const dump: Dump = { races: [], results: [], lap_times: [], pit_stops: [], driver_standings: [], constructor_standings: [] };
  for (const year of SEASONS) {
    const paces = TEAMS.map(() => 88_000 + 700 * random()).flatMap((car) => [car, car + 200 * random()]);
    const earlier = dump.results.length;
    for (let round = 1; round <= ROUNDS; round++) {
      const raceId = dump.races.length + 1;
      dump.races.push({ raceId, year, round, name: `Synthetic Grand Prix ${round}` });
      addRace(dump, raceId, drive(paces, random));
      dump.driver_standings.push(...standings(raceId, dump.results.slice(earlier), 'driverId'));
      dump.constructor_standings.push(...standings(raceId, dump.results.slice(earlier), 'constructorId'));
    }
  }
  const tables: Record<string, Row[]> = {
    ...dump,
    status: STATUSES.map((status, index) => ({ statusId: index + 1, status })),
    constructors: TEAMS.map((name, index) => ({ constructorId: index + 1, name })),
    drivers: DRIVERS.map((surname, index) => {
      return { driverId: index + 1, code: surname.slice(0, 3).toUpperCase(), forename: 'Driver', surname };
    }),
  };
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [`${name}.csv`, csv(rows)]));
}

const folder = { inputs: { f1: '' }, splitSize: '128KB' };
const period = { from: 2018, to: 2021 };

const demo: Demo = {
  files,
  runs: [
    { ...folder, job: 'f1-driver-teams', show: 'driver_teams' },
    { ...folder, job: 'f1-consistent-drivers', params: period, show: 'drivers' },
    { ...folder, job: 'f1-dominant-constructors', params: period, show: 'constructors' },
    { ...folder, job: 'f1-dominant-drivers', params: period, show: 'drivers' },
    { ...folder, job: 'f1-season', params: { season: 2021 }, show: 'drivers' },
    { ...folder, job: 'f1-best-seasons', show: 'seasons' },
  ],
};

export default demo;
