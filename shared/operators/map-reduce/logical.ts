import type { MapReduceTable } from '../../job/map-reduce.ts';
import { project } from '../../plan/logical/build.ts';
import type { Extension, Named, Output } from '../../plan/logical/relation.ts';
import { BindError } from '../../plan/logical/table.ts';
import type { BindContext } from '../../plan/operator.ts';
import { bindOperatorInput, findOutput } from '../../plan/operator.ts';
import type { Column } from '../../sql/column.ts';
import { cast, ref } from '../../sql/expression.ts';
import { decimalScale, isInteger, isNumber, NULL_TYPE } from '../../sql/types.ts';

export type MapReduce = Extension<{
  readonly table: string;
  /** The row that `map` is given. */
  readonly outputs: readonly Output[];
  /** All that `reduce` gives, in order. */
  readonly made: readonly Column[];
}>;

export async function bindMapReduce(
  context: BindContext,
  table: string,
  { from, reads, columns }: MapReduceTable,
): Promise<Named> {
  const { catalog } = context;
  let rows = await bindOperatorInput(context, from);
  if (reads) {
    const casts = Object.entries(reads).map(([name, type]) => {
      const { column } = findOutput(rows, name, '`reads`');
      if (!castsExactly(column.type, type)) {
        throw new BindError(
          `\`reads\` has "${name}" as ${type}, but it is ${column.type}. Declare that, or cast it in a query in \`from\`.`,
        );
      }
      return { name, column: catalog.newColumn({ name, type }), value: cast(ref(column), type) };
    });
    rows = { relation: project(rows.relation, casts), outputs: casts.map(({ name, column }) => ({ name, column })) };
  }
  const outputs = Object.entries(columns).map(([name, declared]) => {
    const type = declared.replace(' ', '').replace('TIMESTAMPTZ', 'TIMESTAMP WITH TIME ZONE');
    return { name, column: catalog.newColumn({ name, type }) };
  });
  const made = outputs.map(({ column }) => column);
  const relation: MapReduce = {
    kind: 'extension',
    operator: 'mapReduce',
    description: `map and reduce of ${table}`,
    input: rows.relation,
    uses: rows.outputs.map(({ column }) => column),
    spec: { table, outputs: rows.outputs, made },
    columns: made,
  };
  return { relation, outputs };
}

/** Whether the cast keeps a value or fails. To ask for DOUBLE is to ask for the nearest one. */
function castsExactly(actual: string, declared: string): boolean {
  if (actual === NULL_TYPE || declared === 'VARCHAR') return true;
  const item = /^(.*)\[\d*\]$/.exec(actual)?.[1];
  if (declared.endsWith('[]')) return item !== undefined && castsExactly(item, declared.slice(0, -2));
  if (declared === 'DOUBLE') return isNumber(actual);
  const scaleOf = (type: string): number | undefined => (isInteger(type) ? 0 : decimalScale(type.replace(' ', '')));
  const scale = scaleOf(declared);
  if (scale !== undefined) return (scaleOf(actual) ?? Infinity) <= scale;
  if (declared.startsWith('TIMESTAMP')) return /^(DATE|TIMESTAMP(_S|_MS| WITH TIME ZONE)?)$/.test(actual);
  return actual === declared;
}
