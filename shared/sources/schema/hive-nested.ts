/** Hive's text has a delimiter for each level of nesting: `a^C1^Bb^C2` is the map `{a=1, b=2}`. */
import type { Shape } from '../../protocol/shape.ts';
import { quoteName } from '../../sql/quote.ts';

/** The codes of Hive's delimiters, from the one between a column's items down. */
const USUAL_DELIMITERS = [2, 3, 4, 5, 6, 7, 8, 11, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31];

/** SQL for a nested value from its text. `delimiters` replace the first of the usual ones, and `parse` reads a leaf. */
export function splitNested(
  shape: Shape,
  raw: string,
  delimiters: string | undefined,
  parse: (type: string, text: string) => string,
): string {
  const split = (text: string, depth: number): string =>
    `string_split(${text}, chr(${delimiters?.codePointAt(depth) ?? USUAL_DELIMITERS[depth] ?? 0}))`;
  const convert = (part: Shape, spelled: string, depth: number): string => {
    const text = depth === 0 ? spelled : String.raw`nullif(${spelled}, '\N')`;
    const item = `item${depth}`;
    const eachItem = (value: string): string =>
      `list_transform(CASE WHEN ${text} = '' THEN [] ELSE ${split(text, depth)} END, lambda ${item}: ${value})`;
    switch (part.kind) {
      case 'list':
        return eachItem(convert(part.item, item, depth + 1));
      case 'map': {
        // Only the first delimiter ends the key.
        const key = `${split(item, depth + 1)}[1]`;
        const value = `CASE WHEN ${key} <> ${item} THEN substr(${item}, length(${key}) + 2) END`;
        return `map_from_entries(${eachItem(`{'key': ${key}, 'value': ${convert(part.item, value, depth + 2)}}`)})`;
      }
      case 'struct': {
        const fields = part.fields.map(
          ({ key, shape }, index) =>
            `${quoteName(key)} := ${convert(shape, `${split(text, depth)}[${index + 1}]`, depth + 1)}`,
        );
        return `CASE WHEN ${text} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
      }
      default:
        return part.kind === 'typed' ? parse(part.type, text) : text;
    }
  };
  return convert(shape, raw, 0);
}
