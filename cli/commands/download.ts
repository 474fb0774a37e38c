import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { absoluteUri } from '../../client/paths.ts';
import { UsageError } from '../../shared/errors.ts';
import type { Series } from '../../studies/aemet/download/aemet.ts';
import { count } from '../flags.ts';
import { plural, say } from '../terminal/text.ts';

interface DownloadFlags {
  readonly out: string;
  readonly from: number;
  readonly to?: number;
  readonly station?: readonly string[];
  readonly only?: Series;
  readonly rate: number;
}

const HELP = `
The key is read from AEMET_API_KEY. AEMET gives them out free at https://opendata.aemet.es/.
Run the same command again to resume, or to bring the current year up to date.

Examples:
  pintail download aemet --from 2010 --out aemet
  pintail download aemet --from 2020 --to 2022 --station 5402,5783 --only daily --out aemet`;

export function registerDownload(program: Command): void {
  program
    .command('download')
    .summary("download a study's data from its publisher")
    .description('Download the station list, and a file for each station and year, from the AEMET OpenData API.')
    .addArgument(new Argument('<dataset>', 'the data set').choices(['aemet']))
    .requiredOption('--from <year>', 'the first year', year)
    .option('--to <year>', 'the last year; this year unless given', year)
    .option('-o, --out <uri>', 'a folder or s3:// prefix', 'aemet')
    .option('--station <ids>', 'only these stations, separated by commas', stations)
    .addOption(new Option('--only <series>', 'both unless given').choices(['daily', 'monthly']))
    .option('--rate <n>', 'the most requests a minute', count(60_000), 40)
    .addHelpText('after', HELP)
    .action((_: string, flags: DownloadFlags) => download(flags));
}

async function download({ from, to, station, only, rate, ...flags }: DownloadFlags): Promise<void> {
  if (to !== undefined && from > to) throw new UsageError(`--from ${from} is after --to ${to}.`);
  const out = absoluteUri(flags.out, '--out');
  const [{ createAemetApi }, { downloadAemet }] = await Promise.all([
    import('../../studies/aemet/download/aemet-api.ts'),
    import('../../studies/aemet/download/aemet.ts'),
  ]);
  const api = createAemetApi({ key: process.env.AEMET_API_KEY, url: process.env.AEMET_API_URL, rate, say });
  const { written, empty, kept } = await downloadAemet(api, {
    out,
    from,
    to: to ?? new Date().getUTCFullYear(),
    stations: station,
    series: only ? [only] : ['daily', 'monthly'],
    say,
  });
  say(`Wrote ${plural(written, 'file')} to ${out}. Station-years with no data: ${empty}. Fetched earlier: ${kept}.`);
  say('The data is © AEMET, and may be used with that credit.');
}

function year(text: string): number {
  const now = new Date().getUTCFullYear();
  if (/^\d{4}$/.test(text) && Number(text) >= 1800 && Number(text) <= now) return Number(text);
  throw new InvalidArgumentError(`Give a year from 1800 to ${now}.`);
}

function stations(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((id) => id.trim().toUpperCase())];
}
