import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseBytes } from '../shared/bytes.ts';
import type { Request } from '../shared/job/request.ts';

export type PrintFormat = 'table' | 'csv' | 'json' | 'jsonl';

export interface StageFlags {
  readonly stage?: string;
}

/** What to show of a run once it has ended. */
export interface ResultFlags extends StageFlags {
  readonly print?: string;
  readonly save?: string;
  readonly format?: PrintFormat;
  readonly report?: string;
  readonly quiet?: boolean;
}

export interface RunFlags extends ResultFlags {
  readonly input?: readonly string[];
  readonly option?: readonly string[];
  readonly param?: readonly string[];
  readonly out?: string;
  readonly outFormat?: Request['outFormat'];
  readonly partitionBy?: readonly string[];
  readonly singleFile?: boolean;
  readonly splitSize?: number;
  readonly partitions?: number;
  readonly broadcastLimit?: number;
  readonly concurrency?: number;
  readonly budget?: number;
  readonly incremental?: boolean;
}

/** The flags of `sql`, `run` and `explain`. */
export function addRunFlags(command: Command): Command {
  command
    .optionsGroup('Inputs:')
    .option(
      '-i, --input <[name=]uri>',
      'a file, folder, glob, s3:// prefix, or - for standard input; repeat to add more',
      collect,
    )
    .option('--option <name.key=value>', 'a reader option of one input: delimiter, header, encoding, ...', collect)
    .option('-p, --param <key=value>', 'a parameter; $key in SQL', collect)
    .optionsGroup('Outputs:')
    .option('-o, --out <uri>', 'write each table to <uri>/<table>/, replacing its earlier output')
    .addOption(new Option('--out-format <format>', 'parquet unless given').choices(['parquet', 'csv', 'jsonl', 'xlsx']))
    .option('--partition-by <[table=]columns>', 'write Hive folders by these columns, separated by commas', collect)
    .option('--single-file', 'write one file for each table, or for each Hive folder');
  return addResultFlags(command)
    .optionsGroup('Tuning (chosen for you when left out):')
    .option('--split-size <size>', 'input for each mapper, such as 64MB', size(1))
    .option('--partitions <n>', 'reducers in each shuffle', count(4096))
    .option('--broadcast-limit <size>', 'largest table to copy to every task; 0 forbids it', size(0))
    .option('--concurrency <n>', 'tasks at once', count(10_000))
    .optionsGroup('Options:')
    .option('--incremental', 'compute only what has changed since earlier incremental runs')
    .option('--budget <dollars>', 'refuse or stop a run whose modelled cost on AWS is higher', dollars)
    .addOption(stageOption());
}

export function addResultFlags(command: Command): Command {
  return command
    .option('--print <table>', 'print that table whole')
    .addOption(formatOption(['table', 'csv', 'json', 'jsonl']))
    .addOption(saveOption())
    .option('--report <file>', 'write the run record as JSON, also when the run fails')
    .option('-q, --quiet', 'show no progress, only warnings and errors');
}

export function formatOption(choices: readonly PrintFormat[]): Option {
  return new Option('-f, --format <format>', 'of what is printed; table unless given').choices(choices);
}

export function saveOption(): Option {
  return new Option('--save <[table=]file>', 'write one table as one .csv, .json, .jsonl, .parquet or .xlsx file');
}

export function stageOption(): Option {
  return new Option('--stage <name>', "use this stage of the project's deployed stack, not this machine");
}

export function count(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${max.toLocaleString('en-US')}.`);
  };
}

function size(min: number): (text: string) => number {
  return (text) => {
    const bytes = parseBytes(text);
    if (bytes !== undefined && bytes >= min && Number.isSafeInteger(bytes)) return bytes;
    throw new InvalidArgumentError(`Give a size${min > 0 ? ' above 0,' : ''} such as 512KB, 64MB or 1GB.`);
  };
}

function dollars(text: string): number {
  if (/^\$?(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text.replace('$', ''));
  throw new InvalidArgumentError('Give an amount of dollars, such as 5 or 0.25.');
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
