/**
 * Hands DuckDB's rows to JavaScript as typed arrays. They arrive through a scalar function, which sees DuckDB's own
 * vectors. Streaming a result takes over twice as long, since each chunk is copied and then waits to be collected.
 */
import { BOOLEAN, DOUBLE, type DuckDBDataChunk, DuckDBScalarFunction } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';

const FUNCTION = '#kmeans_visit';

type Visitor = (row: Float64Array) => void;

/** A session can have only one, and it runs one scan at a time. */
export class RowScanner {
  readonly #session: Session;
  #visit: Visitor = () => {};

  constructor(session: Session) {
    this.#session = session;
    session.addFunction(
      DuckDBScalarFunction.create({
        name: FUNCTION,
        varArgsType: DOUBLE,
        returnType: BOOLEAN,
        volatile: true,
        mainFunction: (_, chunk) => visitRows(chunk, this.#visit),
      }),
    );
  }

  /** Calls `visit` with each row's `values`, which are SQL and must never be NULL. The array is reused. */
  async scan(from: string, values: readonly string[], visit: Visitor): Promise<void> {
    this.#visit = visit;
    await this.#session.run(`SELECT count(${quoteName(FUNCTION)}(${values.join(', ')})) FROM ${from}`);
  }
}

function visitRows({ chunk, rowCount, columnCount }: DuckDBDataChunk, visit: Visitor): void {
  const columns = Array.from({ length: columnCount }, (_, column) => {
    const vector = duckdb.data_chunk_get_vector(chunk, column);
    const bytes = duckdb.vector_get_data(vector, rowCount * Float64Array.BYTES_PER_ELEMENT);
    return new Float64Array(bytes.buffer, bytes.byteOffset, rowCount);
  });
  const row = new Float64Array(columnCount);
  for (let index = 0; index < rowCount; index++) {
    for (let column = 0; column < columnCount; column++)
      row[column] = (columns[column] as Float64Array)[index] as number;
    visit(row);
  }
}
