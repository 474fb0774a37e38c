import type { Demo, Files, Random } from 'pintail/study';

type Fields = Record<string, string>;

interface Station {
  readonly id: string;
  readonly place: string;
  readonly province: string;
  /** How the station list spells the province. The list lacks a station that has none. */
  readonly listedIn?: string;
  /** The usual daily maximum at the height of summer. */
  readonly summer: number;
}

interface Day {
  readonly date: Date;
  readonly tmax: number;
  readonly tmin: number;
  readonly rain: number;
}

const YEARS = [2017, 2018, 2019, 2020, 2021, 2022];
const MONTHS = ['ene', 'feb', 'mar', 'abr', 'may', 'jun', 'jul', 'ago', 'sep', 'oct', 'nov', 'dic'];
const DAY_MS = 24 * 60 * 60 * 1000;

const STATIONS: readonly Station[] = [
  { id: '0001S', place: 'Vega Alta', province: 'CORDOBA', listedIn: 'Cordoba', summer: 38.5 },
  { id: '0002S', place: 'Peña del Río', province: 'CORDOBA', summer: 38 },
  { id: '0003S', place: 'Campiña', province: 'SEVILLA', listedIn: 'Sevilla', summer: 38 },
  { id: '0004S', place: 'La Dehesa', province: 'BADAJOZ', listedIn: 'Badajoz', summer: 37 },
  { id: '0005S', place: 'Olivar', province: 'JAEN', listedIn: 'Jaen', summer: 37 },
  { id: '0006S', place: 'Los Molinos', province: 'TOLEDO', listedIn: 'Toledo', summer: 36 },
  { id: '0007', place: 'Ribera', province: 'ZARAGOZA', listedIn: 'Zaragoza', summer: 35 },
  { id: '0008', place: 'El Faro', province: 'A CORUÑA', listedIn: 'A Coruna', summer: 24 },
];

/** Monthly figures that the synthetic weather does not model. Only every other station has these instruments. */
// biome-ignore format: one line for each kind of instrument
const INSTRUMENTS: Fields = {
  glo: '52000.0', hr: '58.0', e: '120.0', n_des: '9.0',
  w_racha: '27/16.4(12)', w_med: '9.0', w_rec: '210.0', nw_55: '1.0', nw_91: '0.0',
};

function weather({ summer }: Station, year: number, warmth: number, random: Random): Day[] {
  const days: Day[] = [];
  // Each day keeps most of the last one's anomaly, so that heat comes in spells.
  let anomaly = 0;
  for (let time = Date.UTC(year, 0); time < Date.UTC(year + 1, 0); time += DAY_MS) {
    anomaly = 0.8 * anomaly + 6 * (random() - 0.5);
    const season = Math.cos((2 * Math.PI * (time - Date.UTC(year, 6, 25))) / DAY_MS / 365);
    const tmax = summer - 0.3 * summer * (1 - season) + warmth + anomaly;
    const rain = random() < 0.15 - 0.12 * season ? 25 * random() ** 2 : 0;
    if (random() > 0.01) days.push({ date: new Date(time), tmax, tmin: tmax - 11 - 4 * random(), rain });
  }
  return days;
}

function dailyRecord({ id, place, province }: Station, { date, tmax, tmin, rain }: Day): Fields {
  const comma = (value: number): string => value.toFixed(1).replace('.', ',');
  return {
    fecha: date.toISOString().slice(0, 10),
    indicativo: id,
    nombre: place.toUpperCase(),
    provincia: province,
    altitud: '200',
    tmed: comma((tmax + tmin) / 2),
    prec: rain > 0 && rain < 0.1 ? 'Ip' : comma(rain),
    tmin: comma(tmin),
    horatmin: rain > 0 ? 'Varias' : '05:40',
    tmax: comma(tmax),
    horatmax: '15:20',
  };
}

/** Month 13 is the whole year. */
function monthlyRecord(station: Station, year: number, month: number, all: readonly Day[]): Fields {
  const days = all.filter(({ date }) => month === 13 || date.getUTCMonth() + 1 === month);
  const sum = (of: (day: Day) => number | boolean): number => days.reduce((total, day) => total + Number(of(day)), 0);
  const extreme = (key: 'tmax' | 'tmin' | 'rain', sign: 1 | -1): string => {
    const { date, [key]: value } = days.reduce((best, day) => (sign * day[key] > sign * best[key] ? day : best));
    const day = String(date.getUTCDate()).padStart(2, '0');
    return `${value.toFixed(1)}(${value === 0 ? '--' : month === 13 ? `${day}/${MONTHS[date.getUTCMonth()]}` : day})`;
  };
  const figures = {
    tm_max: sum((day) => day.tmax) / days.length,
    tm_min: sum((day) => day.tmin) / days.length,
    tm_mes: sum((day) => day.tmax + day.tmin) / days.length / 2,
    ti_max: Math.min(...days.map((day) => day.tmax)),
    ts_min: Math.max(...days.map((day) => day.tmin)),
    nt_30: sum((day) => day.tmax >= 30),
    nt_00: sum((day) => day.tmin <= 0),
    p_mes: sum((day) => day.rain),
    np_001: sum((day) => day.rain >= 0.1),
    np_010: sum((day) => day.rain >= 1),
    np_100: sum((day) => day.rain >= 10),
    np_300: sum((day) => day.rain >= 30),
  };
  return {
    fecha: `${year}-${month}`,
    indicativo: station.id,
    ta_max: extreme('tmax', 1),
    ta_min: extreme('tmin', -1),
    p_max: extreme('rain', 1),
    ...Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, value.toFixed(1)])),
    ...(STATIONS.indexOf(station) % 2 === 0 ? INSTRUMENTS : {}),
  };
}

function files(random: Random): Files {
  const listed = STATIONS.filter(({ listedIn }) => listedIn !== undefined);
  const made: Fields = {
    'aemetID.csv': listed.map(({ listedIn, id, place }) => `${listedIn};${id};${place}\n`).join(''),
  };
  for (const [index, year] of YEARS.entries()) {
    const warmth = 0.3 * index + 1.5 * random();
    for (const station of STATIONS) {
      const days = weather(station, year, warmth, random);
      const daily = days.map((day) => dailyRecord(station, day));
      const monthly = Array.from({ length: 13 }, (_, month) => monthlyRecord(station, year, month + 1, days));
      const name = `${station.id} - ${station.place} (${year}).json`;
      made[`daily/${name}`] = JSON.stringify(daily, null, 2);
      made[`monthly/${name}`] = JSON.stringify(monthly, null, 2);
    }
  }
  return made;
}

const demo: Demo = {
  files,
  // Files this small would go to a single task, unless told otherwise.
  runs: [
    { job: 'aemet-ingest', inputs: { daily: 'daily/', monthly: 'monthly/' }, splitSize: '1MB', show: 'monthly' },
    { job: 'aemet-hottest-year', inputs: { monthly: { job: 'aemet-ingest', table: 'monthly' } }, show: 'hottest' },
    {
      job: 'aemet-heat-waves',
      inputs: { daily: 'daily/', stations: 'aemetID.csv' },
      splitSize: '1MB',
      partitions: 2,
      show: 'by_year',
    },
  ],
};

export default demo;
