/** DuckDB compares names without regard to the case of ASCII letters, and of those alone: "Δ" and "δ" differ. */
export function foldCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function sameName(a: string, b: string): boolean {
  return a.length === b.length && foldCase(a) === foldCase(b);
}

/** `$name`, though perhaps within a string or a comment. Not the opening of a dollar-quoted string, and not the middle of a name. */
export const PARAMETER = /(?<![\p{L}\d_$])\$([\p{L}\d_]+)(?![\p{L}\d_$])/gu;
