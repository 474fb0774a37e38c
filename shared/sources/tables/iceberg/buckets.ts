/** Pruning by Iceberg's `bucket` partitions: a file holds only the values that hash to its bucket. */
import murmurhash from 'murmurhash';
import type { Part } from '../../../protocol/source.ts';
import { boundsOf } from '../../../sql/bounds.ts';
import { compare, type Expression } from '../../../sql/expression.ts';
import { sameName } from '../../../sql/names.ts';
import { print } from '../../../sql/print.ts';
import { quoteText } from '../../../sql/quote.ts';
import type { Session } from '../../../sql/session.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { TIMESTAMPTZ } from '../types.ts';

interface Hashing {
  /** The types of constants that equal at most one value of the column. A DOUBLE may equal several BIGINTs. */
  readonly constants: readonly string[];
  /** SQL for the text that `bytes` takes. */
  text(value: string): string;
  bytes(text: string): Buffer;
}

function asLong(constants: readonly string[], number: (value: string) => string): Hashing {
  return {
    constants: [...constants, 'VARCHAR'],
    text: (value) => `CAST(${number(value)} AS VARCHAR)`,
    bytes(text) {
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64LE(BigInt(text));
      return bytes;
    },
  };
}

const INTEGER = asLong(['TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT'], (value) => value);
const TIMESTAMP = asLong(['DATE', 'TIMESTAMP', TIMESTAMPTZ], (value) => `epoch_us(${value})`);

/** By the column's type, as in appendix B of the specification. */
const HASHINGS: Readonly<Record<string, Hashing>> = {
  INTEGER,
  BIGINT: INTEGER,
  DATE: asLong(['DATE'], (value) => `${value} - DATE '1970-01-01'`),
  TIMESTAMP,
  [TIMESTAMPTZ]: TIMESTAMP,
  VARCHAR: { constants: ['VARCHAR'], text: (value) => value, bytes: (text) => Buffer.from(text) },
  UUID: {
    constants: ['UUID', 'VARCHAR'],
    text: (value) => `CAST(${value} AS VARCHAR)`,
    bytes: (text) => Buffer.from(text.replaceAll('-', ''), 'hex'),
  },
};

export async function pruneBuckets(
  session: Session,
  columns: readonly InputColumn[],
  files: readonly Part[],
  filters: readonly Expression[],
): Promise<readonly Part[]> {
  let kept = files;
  for (const { name, values } of filters.flatMap(allowedValues)) {
    const column = columns.find((candidate) => sameName(candidate.name, name));
    if (column?.shape.kind !== 'typed' || column.shape.type !== column.type) continue;
    const key = column.keys[0] ?? '';
    const hashes =
      kept.some(({ statistics }) => statistics?.[key]?.bucket) && (await hashAll(session, column.type, values));
    if (!hashes) continue;
    kept = kept.filter(({ statistics }) => {
      const bucket = statistics?.[key]?.bucket;
      return !bucket || hashes.some((hash) => hash % bucket.count === bucket.index);
    });
  }
  return kept;
}

/** For `column = constant` and `column IN (constants)`. Empty for any other condition. */
function allowedValues(filter: Expression): { readonly name: string; readonly values: readonly Expression[] }[] {
  const equalities =
    filter.kind === 'in' ? filter.operands.slice(1).map((value) => compare(filter.operands[0], '=', value)) : [filter];
  const bounds = equalities.flatMap(boundsOf).filter(({ operator }) => operator === '=');
  const name = bounds[0]?.column;
  return name !== undefined && bounds.length === equalities.length && bounds.every(({ column }) => column === name)
    ? [{ name, values: bounds.map(({ value }) => value) }]
    : [];
}

/** Undefined unless each constant stands for one value of the type. */
async function hashAll(session: Session, type: string, values: readonly Expression[]): Promise<number[] | undefined> {
  const hashing = HASHINGS[type];
  if (!hashing) return undefined;
  const texts = values.map((value) => {
    const isExact = `typeof(${print(value)}) IN (${hashing.constants.map(quoteText).join(', ')})`;
    return `CASE WHEN ${isExact} THEN ${hashing.text(`TRY_CAST((${print(value)}) AS ${type})`)} END`;
  });
  // A constant that cannot be computed is for the query to complain of.
  const rows = await session
    .rows<{ text: string | null }>(`SELECT unnest([${texts.join(', ')}]) AS text`)
    .catch(() => []);
  const hashes = rows.flatMap(({ text }) => (text === null ? [] : murmurhash.v3(hashing.bytes(text), 0) & 0x7fffffff));
  return hashes.length === values.length ? hashes : undefined;
}
