import { InvalidArgumentError, Option } from 'commander';
import { type Downloader, UsageError } from 'pintail/study';
import type { Series } from './aemet.ts';

interface Flags {
  readonly from?: number;
  readonly to?: number;
  readonly station?: readonly string[];
  readonly only?: Series;
  readonly rate: number;
}

/** AEMET states 40 a minute, but its users meet the limit well before that. */
const RATE = 12;

const HELP = `aemet: the station list, and a file for each station and year, from the AEMET OpenData API.
The key is read from AEMET_API_KEY. AEMET gives them out free at https://opendata.aemet.es/.
Run the same command again to resume, or to bring the current year up to date.

Examples:
  pintail download aemet --from 2010 --out aemet
  pintail download aemet --from 2020 --to 2022 --station 5402,5783 --only daily --out aemet`;

export const download: Downloader<Flags> = {
  help: HELP,
  options: [
    new Option('--from <year>', 'the first year; required').argParser(year),
    new Option('--to <year>', 'the last year; this year unless given').argParser(year),
    new Option('--station <ids>', 'only these stations, separated by commas').argParser(stations),
    new Option('--only <series>', 'both unless given').choices(['daily', 'monthly']),
    new Option('--rate <n>', 'the most requests a minute').argParser(rate).default(RATE),
  ],

  async run({ out, from, to = new Date().getUTCFullYear(), station, only, rate }, say) {
    if (from === undefined) throw new UsageError('Give the first year with --from, as in --from 2010.');
    if (from > to) throw new UsageError(`--from ${from} is after --to ${to}.`);
    const [{ createAemetApi }, { downloadAemet, plural }] = await Promise.all([
      import('./aemet-api.ts'),
      import('./aemet.ts'),
    ]);
    const api = createAemetApi({ key: process.env.AEMET_API_KEY, url: process.env.AEMET_API_URL, rate, say });
    const series: Series[] = only ? [only] : ['daily', 'monthly'];
    const { written, empty, kept } = await downloadAemet(api, { out, from, to, stations: station, series, say });
    say(`Wrote ${plural(written, 'file')} to ${out}. Station-years with no data: ${empty}. Fetched earlier: ${kept}.`);
    say('The data is © AEMET, and may be used with that credit.');
  },
};

function year(text: string): number {
  const now = new Date().getUTCFullYear();
  if (/^\d{4}$/.test(text) && Number(text) >= 1800 && Number(text) <= now) return Number(text);
  throw new InvalidArgumentError(`Give a year from 1800 to ${now}.`);
}

function rate(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= 60_000) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 60,000.');
}

function stations(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((id) => id.trim().toUpperCase())];
}
