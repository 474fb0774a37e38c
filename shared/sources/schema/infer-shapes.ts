import type { ValueShape } from '../../protocol/shape.ts';
import type { Session } from '../../sql/session.ts';
import { candidatesFor, type TypeCandidate } from './candidates.ts';
import { matches } from './notations.ts';

interface Counts {
  readonly place: number;
  readonly seen: number;
  readonly quoted: boolean;
  readonly example: string | null;
  readonly hits: readonly number[];
}

/** What a value must look like for a family's candidates to be worth trying. */
const OUTLINES: Readonly<Partial<Record<TypeCandidate['family'], string>>> = {
  number: String.raw`[ \x{a0}]*[-+\x{2212}]?(?:[\d.,][^-:/]*(?:[eE]-\d+)?|[A-Za-z]{3,8})`,
  day: String.raw`\d{1,4}[-/. ]\w+[-/. ]\d.*|[A-Za-z]+ \d.*`,
};

/** Tries every type candidate on the distinct values of `cells`, a query for `place` (a number), `value` and `quoted`. */
export async function inferShapes(
  session: Session,
  cells: string,
  dateFormat: string | undefined,
): Promise<Map<number, ValueShape>> {
  const values = 'pintail_values';
  const outlines = Object.entries(OUTLINES);
  await session.run(`
    CREATE OR REPLACE TEMP TABLE ${values} AS
    SELECT *, ${outlines.map(([family, outline]) => `${matches('value', outline)} AS is_${family}`).join(', ')}
    FROM (SELECT DISTINCT place, value, quoted FROM (${cells}))`);
  // Binding the date candidates takes longer than reading a small file, so they are left out when none can fit.
  const [any] = await session.rows<{ day: boolean }>(`SELECT bool_or(is_day) AS day FROM ${values}`);
  const candidates = candidatesFor(dateFormat).filter(({ family }) => family !== 'day' || any?.day);
  const hits = candidates.map(({ family, parse }) => {
    return `CAST(count(CASE WHEN ${family in OUTLINES ? `is_${family}` : 'true'} THEN ${parse('value')} END) AS INTEGER)`;
  });
  const rows = await session.rows<Counts>(`
    SELECT CAST(place AS INTEGER) AS place, CAST(count(*) AS INTEGER) AS seen, bool_or(quoted) AS quoted,
      first(left(value, 60)) FILTER (TRY_CAST(value AS DOUBLE) IS NULL) AS example, [${hits.join(', ')}] AS hits
    FROM ${values} GROUP BY place`);
  await session.run(`DROP TABLE ${values}`);
  return new Map(
    rows.map(({ place, seen, quoted, example, hits }) => {
      const counts = candidates.map(({ name }, index) => [name, hits[index] ?? 0] as const);
      const accepted = Object.fromEntries(counts.filter(([, count]) => count > 0));
      return [place, { kind: 'value', seen, quoted, hits: accepted, example: example ?? undefined }];
    }),
  );
}
