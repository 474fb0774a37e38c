import type { ValueShape } from '../../protocol/shape.ts';
import { quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { amountOutline, BRACKETED_CODE, CURRENCY, DECORATION } from './amounts.ts';
import { AMOUNT, amountCandidates, candidatesFor, type TypeCandidate } from './candidates.ts';
import { matches } from './notations.ts';

interface Counts {
  readonly place: number;
  readonly seen: number;
  readonly quoted: boolean;
  readonly example: string | null;
  readonly currencies: string | null;
  readonly counts: readonly number[];
}

/** Among a shape's hits: how many values are a `BRACKETED_CODE`. */
export const BRACKETED = 'bracketed';

/** What a value must look like for a family's candidates to be worth trying. */
const OUTLINES: Readonly<Partial<Record<TypeCandidate['family'], string>>> = {
  number: matches('value', String.raw`[ \x{a0}]*[-+\x{2212}]?(?:[\d.,][^-:/]*(?:[eE]-\d+)?|[A-Za-z]{3,8})`),
  amount: `${matches('value', amountOutline())} AND regexp_matches(value, ${quoteText(DECORATION)})`,
  day: matches('value', String.raw`\d{1,4}[-/. ]\w+[-/. ]\d.*|[A-Za-z]+ \d.*`),
};

/** Tries every type candidate on the distinct values of `cells`, a query for `place` (a number), `value` and `quoted`. */
export async function inferShapes(
  session: Session,
  cells: string,
  dateFormat: string | undefined,
): Promise<Map<number, ValueShape>> {
  const values = 'pintail_values';
  const families = Object.keys(OUTLINES);
  await session.run(`
    CREATE OR REPLACE TEMP TABLE ${values} AS
    SELECT *, ${Object.entries(OUTLINES).map(([family, outline]) => `${outline} AS is_${family}`)}
    FROM (SELECT DISTINCT place, value, quoted FROM (${cells}))`);
  // Binding a family's candidates takes longer than reading a small file, so they are left out when none can fit.
  const [any = {}] = await session.rows<Record<string, boolean>>(
    `SELECT ${families.map((family) => `bool_or(is_${family}) AS ${family}`)} FROM ${values}`,
  );
  const candidates = candidatesFor(dateFormat).filter(({ family }) => !(family in OUTLINES) || any[family]);
  const tests = candidates.map(({ family, parse }) =>
    family in OUTLINES ? `CASE WHEN is_${family} THEN ${parse('value')} END` : parse('value'),
  );
  tests.push(`CASE WHEN is_amount AND ${matches('value', BRACKETED_CODE)} THEN true END`);
  const rows = await session.rows<Counts>(`
    SELECT CAST(place AS INTEGER) AS place, CAST(count(*) AS INTEGER) AS seen, bool_or(quoted) AS quoted,
      first(left(value, 60)) FILTER (TRY_CAST(value AS DOUBLE) IS NULL) AS example,
      string_agg(DISTINCT CASE WHEN is_amount THEN regexp_extract(value, ${quoteText(CURRENCY)}) END, '') AS currencies,
      [${tests.map((test) => `CAST(count(${test}) AS INTEGER)`)}] AS counts
    FROM ${values} GROUP BY place`);
  await session.run(`DROP TABLE ${values}`);
  const names = [...candidates.map(({ name }) => name), BRACKETED];
  return new Map(rows.map((row) => [row.place, shapeOf(row, names)]));
}

function shapeOf({ seen, quoted, example, currencies, counts }: Counts, names: readonly string[]): ValueShape {
  const hits = new Map(names.map((name, index) => [name, counts[index] ?? 0]));
  // An amount's candidate was tried on decorated values only, and accepts the plain ones too.
  for (const { name } of amountCandidates())
    hits.set(name, (hits.get(name) ?? 0) + (hits.get(name.slice(AMOUNT.length)) ?? 0));
  return {
    kind: 'value',
    seen,
    quoted,
    hits: Object.fromEntries([...hits].filter(([, count]) => count > 0)),
    currencies: [...(currencies ?? '')].sort().join('') || undefined,
    example: example ?? undefined,
  };
}
