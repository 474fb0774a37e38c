import type { Command } from 'commander';
import { addRunFlags, type RunFlags } from '../flags.ts';
import { performSubject } from '../perform.ts';
import { sqlSubject } from '../request.ts';

const EXAMPLES = `
Examples:
  pintail sql "SELECT city, sum(amount) FROM 'sales/*.csv' GROUP BY city" --save totals.xlsx
  pintail sql "DESCRIBE sales" --input data/sales.csv
  pintail sql 'FROM logs WHERE status = $code' --input 'logs=logs/*.jsonl.gz' --param code=500 --format csv
  pintail sql clean.sql --input raw=s3://shop/raw/ --out s3://shop/clean --partition-by year`;

export function registerSql(program: Command): void {
  const command = program
    .command('sql')
    .summary('run one query')
    .description('Run one query. Its table is called `result`, and is printed when there is no --out or --save.')
    .argument('<query>', "in DuckDB's SQL; or a .sql file, or - for standard input")
    .addHelpText('after', EXAMPLES);
  addRunFlags(command).action(async (query: string, flags: RunFlags) => {
    await performSubject(await sqlSubject(query), flags);
  });
}
