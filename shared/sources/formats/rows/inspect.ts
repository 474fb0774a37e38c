import { rm, writeFile } from 'node:fs/promises';
import { MB } from '../../../bytes.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Session } from '../../../sql/session.ts';
import { keep } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { headerKey } from '../../schema/names.ts';
import { mergeFields, UNKNOWN } from '../../schema/shape.ts';
import { layoutOf } from '../csv/layout.ts';
import { badValues, isBad } from './bad-values.ts';
import { rowStream } from './formats.ts';
import { inferFields } from './infer-fields.ts';
import type { BadRow, RowStream } from './stream.ts';

/** Bounds the disk and memory that a look at any amount of data takes. */
const BATCH_BYTES = 16 * MB;

export interface Inspection {
  /** The columns whose values are looked at. */
  readonly columns: readonly InputColumn[];
  /** The columns whose declared types are checked. Rows that break them say nothing about other columns. */
  readonly checked: readonly InputColumn[];
  /** Look at columns that the reader does not know yet, too. */
  readonly discover: boolean;
  /** Whether to stop reading a file, given how many bytes of rows it has given. */
  enough?(bytes: number): boolean;
  /** Gets the bad rows of each batch, in order. */
  badRows?(rows: readonly BadRow[]): Promise<void>;
  /** Throw at the first row of the wrong form, without reading on. */
  readonly failFast?: boolean;
}

/** The slow, thorough way to read: finds what the values are like, and which rows are bad and where. */
export async function inspect(
  session: Session,
  reader: Reader,
  contents: AsyncIterable<Content>,
  inspection: Inspection,
): Promise<Field[]> {
  const known = new Set(reader.fields.map(({ key }) => headerKey(key)));
  const looked = [...inspection.columns];
  let fields: Field[] = [];
  let faults: BadRow[] = [];
  let batch: Buffer[] = [];
  let batchBytes = 0;

  const newStream = (): RowStream => {
    const badRow = (bad: BadRow): void => void (inspection.badRows && faults.push(bad));
    return rowStream(reader, {
      columns: [...inspection.checked, ...looked],
      tagged: true,
      wide: false,
      inspecting: true,
      badRow,
    });
  };
  let stream = newStream();

  const flush = async (): Promise<void> => {
    if (batchBytes > 0) {
      const path = session.path();
      await writeFile(path, Buffer.concat(batch));
      const rows = stream.sql({ paths: [path], written: true });
      if (inspection.badRows) {
        const columns = [...inspection.checked, ...looked];
        faults = faults.concat(await badValues(session, reader, rows, columns, inspection, stream.origins));
      }
      const good = `SELECT * FROM (${rows}) WHERE NOT (${isBad(reader, inspection.checked)})`;
      fields = mergeFields(
        fields,
        await inferFields(session, reader, good, looked, {
          first: inspection.checked.length,
          discover: inspection.discover,
        }),
      );
      await rm(path);
    }
    const order = new Map(stream.origins.map((origin, index) => [origin, index]));
    faults.sort((a, b) => (order.get(a.origin) ?? 0) - (order.get(b.origin) ?? 0) || a.line - b.line);
    if (faults.length > 0) await inspection.badRows?.(faults);
    [faults, batch, batchBytes] = [[], [], 0];
  };

  for await (const content of contents) {
    const names = inspection.discover && reader.format !== 'json' ? (layoutOf(reader, content)?.names ?? []) : [];
    const novel = names.filter((name) => !known.has(headerKey(name)));
    if (novel.length > 0) {
      await flush();
      for (const name of novel) {
        known.add(headerKey(name));
        looked.push({ name, keys: [name], shape: UNKNOWN, type: 'VARCHAR', origin: 'file', declared: false });
      }
      fields = mergeFields(
        fields,
        novel.map((key) => ({ key, shape: UNKNOWN })),
      );
      stream = newStream();
    }
    let bytes = 0;
    for await (const chunk of stream.write(content)) {
      batch.push(keep(chunk));
      batchBytes += chunk.length;
      bytes += chunk.length;
      if (batchBytes >= BATCH_BYTES || faults.length >= (inspection.failFast ? 1 : 100_000)) await flush();
      if (inspection.enough?.(bytes)) break;
    }
  }
  await flush();
  return fields;
}
