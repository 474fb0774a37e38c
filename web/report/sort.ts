import type { TablePage } from '../../server/api.ts';

const NOT_FINITE = new Map([
  ['inf', Infinity],
  ['-inf', -Infinity],
]);

/** As the server sorts: nulls last either way, and ties in the table's order. */
export function sortRows(
  { columns, rows }: TablePage,
  sort: string | undefined,
  descending: boolean,
): TablePage['rows'] {
  const index = columns.findIndex(({ name }) => name === sort);
  if (index < 0) return rows;
  const compare = columns[index]?.numeric ? compareNumbers : compareValues<string>;
  return rows.toSorted(({ [index]: a = null }, { [index]: b = null }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return descending ? compare(b, a) : compare(a, b);
  });
}

function compareNumbers(a: string, b: string): number {
  const [x, y] = [NOT_FINITE.get(a) ?? Number(a), NOT_FINITE.get(b) ?? Number(b)];
  if (Number.isNaN(x) || Number.isNaN(y)) return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  if (x !== y || !/^-?[\d.]+$/.test(a)) return compareValues(x, y);
  // Long numbers that are one double. All of a column have the same scale, so their digits decide.
  return compareValues(BigInt(a.replace('.', '')), BigInt(b.replace('.', '')));
}

function compareValues<T>(a: T, b: T): number {
  return Number(a > b) - Number(a < b);
}
