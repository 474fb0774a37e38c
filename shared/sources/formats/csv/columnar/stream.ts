import type { Reader } from '../../../../protocol/reader.ts';
import { quotePaths } from '../../../paths.ts';
import { TIMESTAMPTZ } from '../../../schema/candidates.ts';
import type { InputColumn } from '../../../schema/columns.ts';
import { declaredNotation } from '../../../schema/declared.ts';
import { inferType } from '../../../schema/infer-type.ts';
import type { RowStream, StreamPlan } from '../../rows/stream.ts';
import { rowsWrittenBy } from '../read-rows.ts';
import { nullsOf, rawText } from '../values.ts';
import { ColumnWriter, type Output } from './column-writer.ts';
import { FieldIndex } from './field-index.ts';
import { type ColumnType, Page } from './page.ts';
import { ParquetWriter } from './parquet.ts';

/**
 * Parses delimited text here, and hands DuckDB only the needed columns, as Parquet. Since DuckDB cannot read a byte
 * range, a copy is made in any case, and this one spares it both the parsing and the strict checks of most values.
 * Parquet cannot be read from a pipe. A tagged stream has each row's `part`, but not its `file` or `line`.
 */
export function columnarStream(reader: Reader, plan: StreamPlan): RowStream {
  const outputs = plan.columns.map((column, place): Output => {
    const type = plainType(reader, column);
    return { text: new Page(`v${place}`, 'VARCHAR'), typed: type && new Page(`t${place}`, type) };
  });
  const part = new Page('part', 'BIGINT');
  const file = new ParquetWriter([part, ...outputs.flatMap(({ text, typed }) => (typed ? [text, typed] : [text]))]);
  const target = { file, outputs, part, tagged: plan.tagged, nulls: nullsOf(reader), index: new FieldIndex() };
  const names = plan.columns.map(({ name }) => name);
  return {
    origins: [],
    write: rowsWrittenBy(
      reader,
      plan,
      (layout, { index }, fills) => new ColumnWriter(target, layout, names, index, fills),
    ),
    end: () => Buffer.concat(file.end()),
    lenient: false,
    sql({ paths }) {
      const texts = outputs.map(
        ({ text }) => `${rawText(reader, text.used ? text.name : 'NULL::VARCHAR')} AS ${text.name}`,
      );
      const others = [...outputs.flatMap(({ typed }) => typed?.name ?? []), part.name];
      return `SELECT ${['false AS malformed', ...texts, ...others].join(', ')}
        FROM read_parquet(${quotePaths(paths)}, hive_partitioning = false)`;
    },
    parsed(place) {
      const { text, typed } = outputs[place] ?? {};
      return typed && { column: typed.name, complete: !text?.used };
    },
  };
}

/** The column's type, if the parsers of parse.ts agree with its options and notation. Otherwise SQL converts it. */
function plainType(reader: Reader, { declared, type, shape }: InputColumn): ColumnType | undefined {
  const { null: nullWords = [], dateFormat } = reader.options;
  if (nullWords.some((word) => /\d/.test(word))) return undefined;
  const inferred = shape.kind === 'value' ? inferType(reader, shape) : {};
  const notation = (declared ? declaredNotation(reader, type, shape) : inferred).candidate?.name;
  if (type === 'BIGINT') return type;
  if (type === 'DOUBLE') return notation === 'double' ? type : undefined;
  if (dateFormat?.includes('%')) return undefined;
  if (type === 'TIMESTAMP') return notation === 'timestamp iso' ? type : undefined;
  if (type === TIMESTAMPTZ) return 'TIMESTAMPTZ';
  return type === 'DATE' ? type : undefined;
}
