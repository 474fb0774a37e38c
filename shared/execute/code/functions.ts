/** A job's scalar functions, in DuckDB. */

import { DuckDBScalarFunction } from '@duckdb/node-api';
import { messageOf, UsageError } from '../../errors.ts';
import type { SqlFunction } from '../../job/define-function.ts';
import type { Job } from '../../job/job.ts';
import { foldCase } from '../../sql/names.ts';
import type { Session } from '../../sql/session.ts';
import { blame, show } from './blame.ts';
import { fromSql } from './from-sql.ts';
import { targetOf } from './to-sql.ts';

export function registerFunctions(session: Session, job: Job): void {
  for (const [name, definition] of Object.entries(job.functions)) {
    session.addFunction(scalarFunction(job, name, definition));
  }
}

/** The planner knows DuckDB's functions by name, and writes calls to them, so no job may give one another meaning. */
export async function checkFunctionNames(session: Session, job: Job): Promise<void> {
  const seen = new Set<string>();
  for (const name of Object.keys(job.functions)) {
    const refuse = (why: string): UsageError =>
      new UsageError(`Job ${job.name} cannot have a function called "${name}": ${why}`);
    if (!/^[a-z_]\w*$/i.test(name)) throw refuse('use letters, digits and underscores.');
    if (seen.has(foldCase(name))) throw refuse('it has two, since SQL does not tell upper from lower case.');
    seen.add(foldCase(name));
    // Unlike the catalogue of functions, the binder also knows keywords and special forms such as `if`.
    const answer = await session.describe(`SELECT ${name}(NULL)`).then(() => '', messageOf);
    if (!/^Catalog Error: Scalar Function with name \S+ (does not exist|is not in the catalog)/.test(answer))
      throw refuse(`DuckDB already uses that name. Choose another, such as my_${name}.`);
  }
}

function scalarFunction(
  job: Job,
  name: string,
  { args, returns, acceptsNull, run }: SqlFunction,
): DuckDBScalarFunction {
  const result = targetOf(returns);
  // Integers of any width are taken, so that `sum(x)` needs no cast. Each is checked as it becomes a number.
  const parameterTypes = args.map((type) => targetOf(type.replace(/^(INTEGER|BIGINT)/, 'HUGEINT')).type);
  const seenAs = args.map((type) => targetOf(type.replace(/^INTEGER/, 'BIGINT')).type);
  return DuckDBScalarFunction.create({
    name,
    parameterTypes,
    returnType: result.type,
    specialHandling: acceptsNull,
    mainFunction(info, input, output) {
      const columns = seenAs.map((type, index) => ({ type, vector: input.getColumnVector(index) }));
      let values: unknown[] = [];
      try {
        for (let row = 0, rows = input.rowCount; row < rows; row++) {
          values = [];
          for (const { type, vector } of columns) values.push(fromSql(vector.getItem(row), type));
          output.setItem(row, !acceptsNull && values.includes(null) ? null : result.convert(run(...values)));
        }
        output.flush();
      } catch (error) {
        const call = [...values.map(show), ...args.slice(values.length)].join(', ');
        info.setError(blame(job.name, `function ${name}`, error, `in the call ${name}(${call})`).message);
      }
    },
  });
}
