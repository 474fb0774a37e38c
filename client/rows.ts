import { jsonValue, typedColumns } from '../shared/outputs/formats/values.ts';
import type { TableRecord } from '../shared/protocol/record.ts';
import type { Runtime } from '../shared/runtime.ts';
import { quoteName } from '../shared/sql/quote.ts';
import { openTable } from './open-table.ts';

/** A table's rows, a chunk of up to 2,048 at a time. Values are as `--format json` prints them. */
export async function* readChunks(runtime: Runtime, table: TableRecord): AsyncGenerator<unknown[]> {
  const { session, sql, close } = await openTable(runtime, table);
  try {
    const fields = (await typedColumns(session, sql)).map(({ name, type }) => {
      return `${quoteName(name)} := ${jsonValue(quoteName(name), type)}`;
    });
    const result = await session.connection.stream(`SELECT to_json(struct_pack(${fields.join(', ')})) FROM (${sql})`);
    let count = 0;
    for await (const chunk of result) {
      count += chunk.rowCount;
      yield chunk.getColumnValues(0).map((json) => parseExactly(String(json)));
    }
    // DuckDB reports an error in the middle of a stream as the stream's end.
    if (count !== table.rows)
      throw new Error(`Table ${table.name} has ${table.rows} rows, but only ${count} could be read.`);
  } finally {
    await close();
  }
}

/** A double holds any 15 digits. */
const LONG_NUMBER = /[\d.]{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** As `JSON.parse`, but a number that a double would round is a bigint if it is an integer, and otherwise text. */
function parseExactly(json: string): unknown {
  if (!LONG_NUMBER.test(json)) return JSON.parse(json);
  // Node 20 does not show a reviver a number's digits. So the text is parsed a second time, with them in quotes.
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
  return withExactNumbers(JSON.parse(json), JSON.parse(quoted));
}

function withExactNumbers(value: unknown, text: unknown): unknown {
  if (typeof value === 'number') return exactNumber(value, text as string);
  if (typeof value !== 'object' || value === null) return value;
  const texts = text as Record<string, unknown>;
  if (Array.isArray(value)) return value.map((item, index) => withExactNumbers(item, texts[index]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withExactNumbers(item, texts[key])]));
}

function exactNumber(value: number, text: string): number | bigint | string {
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(value) ? value : BigInt(text);
  return significantDigits(text) === significantDigits(String(value)) ? value : text;
}

function significantDigits(number: string): string {
  return number.replace(/e.*|[-.]/gi, '').replace(/^0+|0+$/g, '');
}
