/** Names that fold alike are one column. */
export function foldName(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}

/** Numbers repeated names as DuckDB does: `a`, `a_1`, `a_2`. */
export function uniqueNames(names: readonly string[]): string[] {
  const uses = new Map<string, number>();
  return names.map((wanted) => {
    let name = wanted;
    for (let used = uses.get(foldName(name)); used !== undefined; used = uses.get(foldName(name))) {
      uses.set(foldName(name), used + 1);
      name = `${name}_${used}`;
    }
    uses.set(foldName(name), 1);
    return name;
  });
}

/** DuckDB's name for a column that has none. */
export function positionName(index: number, width: number): string {
  return `column${String(index).padStart(String(width - 1).length, '0')}`;
}
