/** The SQL types that can cross into and out of TypeScript, and what each is there. */

interface Scalars {
  BOOLEAN: boolean;
  INTEGER: number;
  /** One that a number cannot hold exactly is an error. Declare HUGEINT to get a bigint. */
  BIGINT: number;
  HUGEINT: bigint;
  DOUBLE: number;
  VARCHAR: string;
  BLOB: Uint8Array;
  UUID: string;
  /** `2024-03-01` */
  DATE: string;
  /** `13:05:00.25` */
  TIME: string;
  /** `2024-03-01T13:05:00.25` */
  TIMESTAMP: string;
  /** `2024-03-01T13:05:00.25Z` */
  TIMESTAMPTZ: string;
}

/** A number. One with more digits than a number holds is an error: declare VARCHAR to keep them, or DOUBLE to round. */
type Decimal = `DECIMAL(${number},${number})`;
type Scalar = keyof Scalars | Decimal;

export type SqlType = Scalar | `${Scalar}[]` | `${Scalar}[][]`;

/** Column names and their types. */
export type Shape = Readonly<Record<string, SqlType>>;

/** What TypeScript is given for a value that is not NULL. */
export type ValueOf<Type> = Type extends `${infer Item}[]`
  ? (ValueOf<Item> | null)[]
  : Type extends keyof Scalars
    ? Scalars[Type]
    : number;

/** What TypeScript may give back. `null` and `undefined` are NULL. */
export type ResultOf<Type> =
  | (Type extends `${infer Item}[]`
      ? readonly ResultOf<Item>[]
      : Type extends 'INTEGER' | 'BIGINT' | 'HUGEINT'
        ? number | bigint
        : Type extends 'DATE' | 'TIMESTAMP' | 'TIMESTAMPTZ'
          ? string | Date
          : Type extends Decimal
            ? string | number
            : ValueOf<Type>)
  | null
  | undefined;

const SQL_TYPE =
  /^(BOOLEAN|INTEGER|BIGINT|HUGEINT|DOUBLE|VARCHAR|BLOB|UUID|DATE|TIME|TIMESTAMP|TIMESTAMPTZ|DECIMAL\((\d+), ?(\d+)\))(\[\])*$/;

export const SQL_TYPES =
  'BOOLEAN, INTEGER, BIGINT, HUGEINT, DOUBLE, DECIMAL(p,s), VARCHAR, BLOB, UUID, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, or a list such as VARCHAR[]';

export function isSqlType(type: unknown): type is SqlType {
  const match = typeof type === 'string' && SQL_TYPE.exec(type);
  if (!match) return false;
  const [width, scale] = [Number(match[2] ?? 1), Number(match[3] ?? 0)];
  return width >= 1 && width <= 38 && scale <= width;
}
