import { z } from 'pintail';
import { createStore, joinUri, UsageError } from 'pintail/study';
import type { AemetApi } from './aemet-api.ts';
import { openHistory } from './history.ts';

export type Series = 'daily' | 'monthly';

export interface Download {
  readonly out: string;
  readonly from: number;
  readonly to: number;
  /** All of AEMET's inventory when left out. */
  readonly stations?: readonly string[];
  readonly series: readonly Series[];
  readonly say: (line: string) => void;
  /** An ISO date. */
  readonly today?: string;
}

/** Counts of station-years. */
export interface Downloaded {
  readonly written: number;
  readonly empty: number;
  readonly kept: number;
}

/** Requests that together give some stations' years whole. */
interface Batch {
  readonly series: Series;
  readonly stations: readonly string[];
  readonly years: readonly number[];
  readonly paths: readonly string[];
}

type IsWanted = (series: Series, station: string, year: number) => boolean;

const STATIONS_A_REQUEST = 25;
const YEARS_A_MONTHLY_REQUEST = 3;

/** A daily request may span six months. Thirds of a year are inside that, however AEMET counts a month. */
const THIRDS = [
  ['01-01', '04-30'],
  ['05-01', '08-31'],
  ['09-01', '12-31'],
];

/** The inventory has two spellings of these. */
const PROVINCES = new Map([
  ['BALEARES', 'ILLES BALEARS'],
  ['SANTA CRUZ DE TENERIFE', 'STA. CRUZ DE TENERIFE'],
]);

const text = z.string().trim();
const stationSchema = z.object({ indicativo: text.regex(/^\w+$/), nombre: text, provincia: text });
const recordSchema = z.looseObject({ fecha: z.string().regex(/^\d{4}-/), indicativo: text });

/** Writes `aemetID.csv`, `daily/<station>-<year>.json` and `monthly/<station>-<year>.json`, all in UTF-8. */
export async function downloadAemet(api: AemetApi, download: Download): Promise<Downloaded> {
  const { out, from, to, say, today = new Date().toISOString().slice(0, 10) } = download;
  const store = createStore();
  const history = await openHistory(store, out);

  const inventory = await api('inventarioestaciones/todasestaciones', stationSchema);
  const stations = choose(inventory, download.stations);
  await store.write(joinUri(out, 'aemetID.csv'), inventory.map(stationLine).join(''));

  // AEMET publishes a day's values some days late, so a year is taken as final only from the next March.
  const isWanted: IsWanted = (series, station, year) => {
    const fetchedOn = history.fetchedOn(fileOf(series, station, year)) ?? '';
    return fetchedOn !== today && fetchedOn < `${year + 1}-03-01`;
  };
  const years = Array.from({ length: to - from + 1 }, (_, index) => from + index);
  const batches = download.series.flatMap((series) =>
    series === 'daily' ? dailyBatches(stations, years, isWanted, today) : monthlyBatches(stations, years, isWanted),
  );

  let [written, empty] = [0, 0];
  for (const [index, batch] of batches.entries()) {
    const records: z.output<typeof recordSchema>[] = [];
    for (const path of batch.paths) records.push(...(await api(path, recordSchema)));
    const entries: Record<string, { fetchedOn: string; rows: number }> = {};
    for (const station of batch.stations) {
      for (const year of batch.years) {
        const own = records.filter(({ indicativo, fecha }) => indicativo === station && fecha.startsWith(`${year}-`));
        const file = fileOf(batch.series, station, year);
        entries[file] = { fetchedOn: today, rows: own.length };
        if (own.length === 0) empty++;
        else {
          await store.write(joinUri(out, file), `${JSON.stringify(own, null, 2)}\n`);
          written++;
        }
      }
    }
    await history.add(entries);
    const what = `${batch.series} ${batch.years.join(', ')} of ${plural(batch.stations.length, 'station')}`;
    say(`${index + 1} of ${batches.length}: ${what}, ${plural(records.length, 'record')}`);
  }
  return { written, empty, kept: download.series.length * stations.length * years.length - written - empty };
}

function choose(inventory: readonly { indicativo: string }[], wanted: readonly string[] | undefined): string[] {
  const known = new Set(inventory.map(({ indicativo }) => indicativo));
  const unknown = wanted?.find((id) => !known.has(id));
  if (unknown !== undefined) throw new UsageError(`--station: AEMET's inventory has no station "${unknown}".`);
  return [...new Set(wanted ?? known)].sort();
}

function dailyBatches(all: readonly string[], years: readonly number[], isWanted: IsWanted, today: string): Batch[] {
  return years.flatMap((year) => {
    const wanted = all.filter((station) => isWanted('daily', station, year));
    return chunks(wanted, STATIONS_A_REQUEST).map((stations) => {
      const paths = THIRDS.filter(([first]) => `${year}-${first}` <= today).map(([first, last]) => {
        const end = `${year}-${last}` < today ? `${year}-${last}` : today;
        return `diarios/datos/fechaini/${year}-${first}T00:00:00UTC/fechafin/${end}T23:59:59UTC/estacion/${stations.join(',')}`;
      });
      return { series: 'daily', stations, years: [year], paths };
    });
  });
}

function monthlyBatches(all: readonly string[], period: readonly number[], isWanted: IsWanted): Batch[] {
  return all.flatMap((station) =>
    chunks(period, YEARS_A_MONTHLY_REQUEST).flatMap((chunk): Batch[] => {
      const years = chunk.filter((year) => isWanted('monthly', station, year));
      const path = `mensualesanuales/datos/anioini/${years[0]}/aniofin/${years.at(-1)}/estacion/${station}`;
      return years.length > 0 ? [{ series: 'monthly', stations: [station], years, paths: [path] }] : [];
    }),
  );
}

function stationLine({ provincia, indicativo, nombre }: z.output<typeof stationSchema>): string {
  const quote = (cell: string): string => (/[;"\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return `${[PROVINCES.get(provincia) ?? provincia, indicativo, nombre].map(quote).join(';')}\n`;
}

function fileOf(series: Series, station: string, year: number): string {
  return `${series}/${station}-${year}.json`;
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
