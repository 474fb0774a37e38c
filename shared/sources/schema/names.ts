import { foldCase } from '../../sql/names.ts';

/**
 * Matches a CSV header or a JSON key from one file to the next. Beyond SQL's own rule, it forgives what editors and
 * operating systems change unseen: spaces around the name, and composed or decomposed accents.
 */
export function headerKey(name: string): string {
  return foldCase(name.trim().normalize('NFC'));
}

/** Numbers repeated names as DuckDB does: `a`, `a_1`, `a_2`. Names with one `keyOf` are repeats. */
export function uniqueNames(names: readonly string[], keyOf: (name: string) => string): string[] {
  const uses = new Map<string, number>();
  return names.map((wanted) => {
    let name = wanted;
    for (let used = uses.get(keyOf(name)); used !== undefined; used = uses.get(keyOf(name))) {
      uses.set(keyOf(name), used + 1);
      name = `${name}_${used}`;
    }
    uses.set(keyOf(name), 1);
    return name;
  });
}

/** DuckDB's name for a column that has none. */
export function positionName(index: number, width: number): string {
  return `column${String(index).padStart(String(width - 1).length, '0')}`;
}
