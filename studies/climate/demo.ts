import type { Demo, Files, Random } from 'pintail/study';
import { type Climate, type Weather, weatherOf } from './synthetic-weather.ts';

interface Station extends Climate {
  readonly wban: string;
  readonly name: string;
  readonly place: readonly [state: string, latitude: number, longitude: number, feet: number, timeZone: number];
  /** As at NOAA's Climate Reference Network stations, whose QCLCD rows have no humidity. */
  readonly lacksHumidity?: boolean;
  readonly onlyMonth?: number;
}

const YEAR = 2013;
const HOUR_MS = 3_600_000;

// biome-ignore format: one line for each station
const STATIONS: readonly Station[] = [
  { wban: '00901', name: 'FOG HARBOR', place: ['OR', 44.6, -124, 120, -8], temperature: [11, 4.5, 3], dryness: 3, wind: [9, 350] },
  { wban: '00902', name: 'CITRUS VALLEY', place: ['CA', 34, -117.4, 830, -8], temperature: [19, 7, 7], dryness: 11, wind: [5, 270] },
  { wban: '00903', name: 'DRY MESA', place: ['AZ', 33.2, -112.6, 1100, -7], temperature: [23, 11, 7], dryness: 20, wind: [6, 220] },
  { wban: '00904', name: 'HIGH PASS', place: ['CO', 39.2, -106.3, 9900, -7], temperature: [2, 11, 7], dryness: 10, wind: [8, 300] },
  { wban: '00905', name: 'WHEAT PLAIN', place: ['KS', 38, -100, 2600, -6], temperature: [13, 14, 7], dryness: 9, wind: [13, 200] },
  { wban: '00906', name: 'NORTH LAKE', place: ['MN', 47.5, -93.5, 1350, -6], temperature: [4, 17, 5], dryness: 5, wind: [8, 310] },
  { wban: '00907', name: 'BAYOU LANDING', place: ['LA', 30.2, -91.9, 30, -6], temperature: [20, 8, 4.5], dryness: 4.5, wind: [7, 150] },
  { wban: '00908', name: 'EAST POINT', place: ['NY', 40.8, -73, 40, -5], temperature: [12, 12, 3.5], dryness: 6, wind: [11, 280] },
  { wban: '00909', name: 'SAGE FLAT', place: ['NV', 40.5, -117, 4600, -8], temperature: [10, 12, 9], dryness: 14, wind: [6, 250], lacksHumidity: true },
  { wban: '00910', name: 'PINE RIDGE', place: ['GA', 33.3, -83.5, 600, -5], temperature: [17, 9, 5.5], dryness: 5, wind: [6, 260], onlyMonth: 7 },
];

const LIST_HEADER =
  'WBAN|WMO|CallSign|ClimateDivisionCode|ClimateDivisionStateCode|ClimateDivisionStationCode|Name|State|Location|' +
  'Latitude|Longitude|GroundHeight|StationHeight|Barometer|TimeZone';

/** Each is followed by its flag. */
const FIELDS = `SkyCondition Visibility WeatherType DryBulbFarenheit DryBulbCelsius WetBulbFarenheit WetBulbCelsius
  DewPointFarenheit DewPointCelsius RelativeHumidity WindSpeed WindDirection ValueForWindCharacter StationPressure
  PressureTendency PressureChange SeaLevelPressure RecordType HourlyPrecip Altimeter`.split(/\s+/);

const HOURLY_HEADER = `WBAN,Date,Time,StationType,${FIELDS.map((field) => `${field},${field}Flag`)}`;

function listRow({ wban, name, place: [state, latitude, longitude, feet, timeZone] }: Station): string {
  return `${wban}||||||${name} (SYNTHETIC)|${state}|${name} AIRFIELD|${latitude}|${longitude}|${feet}|${feet}||${timeZone}`;
}

function reportRow({ wban, place, lacksHumidity }: Station, stamp: string, weather: Weather, random: Random): string {
  const { mph, rainInches, seaLevelInches } = weather;
  const degrees = (celsius: number): string[] => [String(Math.round(celsius * 1.8 + 32)), celsius.toFixed(1)];
  const moisture = [...degrees(weather.wetBulb), ...degrees(weather.dewPoint), weather.humidity.toFixed().padStart(3)];
  const direction = String((Math.round(weather.direction / 10) || 36) * 10).padStart(3, '0');
  const values = [
    rainInches > 0 ? 'OVC012' : 'CLR',
    Math.min(10, (102 - weather.humidity) * 0.75)
      .toFixed(2)
      .padStart(5),
    rainInches > 0 ? '-RA' : ' ',
    ...degrees(weather.dryBulb),
    ...(lacksHumidity ? moisture.fill('M') : moisture),
    mph.toFixed().padStart(2),
    mph === 0 ? '000' : mph < 6 && random() < 0.1 ? 'VR ' : direction,
    ' ',
    (seaLevelInches * Math.exp(-place[3] / 27_000)).toFixed(2),
    ' ',
    ' ',
    seaLevelInches.toFixed(2),
    'AA',
    rainInches === 0 ? ' ' : rainInches < 0.01 ? '  T' : rainInches.toFixed(2),
    seaLevelInches.toFixed(2),
  ];
  return `${wban},${stamp},11,${values.join(', ,')},${random() < 0.001 ? 's' : ' '}`;
}

function files(random: Random): Files {
  const start = Date.UTC(YEAR, 0);
  const stamps = Array.from({ length: 365 * 24 }, (_, hour) =>
    new Date(start + hour * HOUR_MS)
      .toISOString()
      .replace(/(\d+)-(\d+)-(\d+)T(\d+).*/, '$1$2$3,$4')
      .concat('53'),
  );
  const months = new Map(stamps.map((stamp) => [stamp.slice(0, 6), [HOURLY_HEADER]]));
  for (const station of STATIONS) {
    const next = weatherOf(station, random);
    const outage = Math.floor(random() * stamps.length);
    for (const [hour, stamp] of stamps.entries()) {
      const month = stamp.slice(0, 6);
      const isOpen = station.onlyMonth === undefined || station.onlyMonth === Number(month) % 100;
      if (!isOpen || (hour >= outage && hour < outage + 60)) continue;
      months.get(month)?.push(reportRow(station, stamp, next(hour), random));
    }
  }
  const list = [LIST_HEADER, ...STATIONS.map(listRow)];
  const entries = [...months].flatMap(([month, rows]) => [
    [`${month}hourly.txt.gz`, `${rows.join('\n')}\n`],
    [`${month}station.txt`, `${list.join('\n')}\n`],
  ]);
  return Object.fromEntries(entries);
}

const hourly = { job: 'qclcd-clean', table: 'hourly' };

const demo: Demo = {
  files,
  runs: [
    { job: 'qclcd-clean', inputs: { hourly: '*hourly.txt.gz', stations: '*station.txt' }, show: 'stations' },
    { job: 'qclcd-series', inputs: { hourly }, params: { wbans: ['00902', '00903'] }, show: 'series' },
    { job: 'qclcd-clusters', inputs: { hourly, stations: { ...hourly, table: 'stations' } }, show: 'clusters' },
  ],
};

export default demo;
