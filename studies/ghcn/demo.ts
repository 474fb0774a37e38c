import type { Demo, Files, Random } from 'pintail/study';

const YEAR = 2017;
const DAY_MS = 24 * 60 * 60 * 1000;

/** `mean` is the usual daily maximum in °C, and `swing` what July adds to it. */
const COUNTRIES = [
  { code: 'AS', name: 'Australia', mean: 28, swing: -8 },
  { code: 'CA', name: 'Canada', mean: 9, swing: 17 },
  { code: 'IN', name: 'India', mean: 32, swing: 5 },
  { code: 'NO', name: 'Norway', mean: 8, swing: 11 },
  { code: 'SP', name: 'Spain', mean: 23, swing: 11 },
];

/** One station's lines for one day. Temperature and rain are in tenths, and snow in millimetres. */
function readings(station: string, time: number, usual: number, random: Random): string[] {
  const date = new Date(time).toISOString().slice(0, 10).replaceAll('-', '');
  const line = (element: string, value: number, quality = ''): string =>
    `${station},${date},${element},${Math.round(value)},,${quality},S,\n`;
  const tmax = 10 * (usual + 8 * (random() - 0.5));
  const rain = random() < 0.3 ? 200 * random() ** 2 : 0;
  return [
    random() < 0.002 ? line('TMAX', tmax + 400, 'X') : line('TMAX', tmax),
    line('TMIN', tmax - 100),
    line('TAVG', tmax - 50),
    line('PRCP', rain),
    ...(tmax < 20 ? [line('SNOW', rain), line('SNWD', 100 + rain)] : []),
  ];
}

function files(random: Random): Files {
  const lines: string[] = [];
  for (let time = Date.UTC(YEAR, 0); time < Date.UTC(YEAR + 1, 0); time += DAY_MS) {
    const season = Math.cos((2 * Math.PI * (time - Date.UTC(YEAR, 6, 20))) / DAY_MS / 365);
    for (const { code, mean, swing } of COUNTRIES) {
      for (const n of [1, 2, 3])
        lines.push(...readings(`${code}X0000000${n}`, time, mean + swing * season - n, random));
    }
  }
  return {
    [`${YEAR}.csv`]: lines.join(''),
    'ghcnd-countries.txt': COUNTRIES.map(({ code, name }) => `${code} ${name}\n`).join(''),
  };
}

const demo: Demo = {
  files,
  runs: [
    {
      job: 'ghcn-warehouse',
      inputs: { readings: `${YEAR}.csv`, countries: 'ghcnd-countries.txt' },
      splitSize: '256KB',
      show: 'daily_max',
    },
  ],
};

export default demo;
