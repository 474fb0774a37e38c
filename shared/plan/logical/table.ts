import { messageOf, PintailError } from '../../errors.ts';
import { STAR } from '../../sql/build.ts';
import { CLOCK, functionsOf } from '../../sql/functions.ts';
import { parseQuery, printQuery, survivesPrinting } from '../../sql/parse.ts';
import { allNodes, fingerprint, isExpression } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { asTable, describeSql } from './describe.ts';
import { fallback } from './fallback.ts';
import { inlineDescribes } from './inline-describe.ts';
import { fillParameters, type Params } from './parameters.ts';
import { hasOpenPivot, listPivotValues } from './pivot-values.ts';
import { bindQuery, nameAs } from './query.ts';
import type { Named } from './relation.ts';
import { resolveTableNames, withUnqualifiedNames } from './table-names.ts';
import { Unsupported } from './unsupported.ts';

/** The SQL does not fit its tables' columns. A closer look at the inputs may find that it does. */
export class BindError extends PintailError {}

/** Checks one table's SQL and turns it into operators. */
export async function bindTable(catalog: Catalog, text: string, params: Params): Promise<Named> {
  const { session } = catalog;
  const written = await parseQuery(session, text);
  // Nothing is bound before this check, since binding a file function already reads the file.
  resolveTableNames(written, catalog);
  const sql = await fillParameters(session, text, written, params);
  const parsed = sql === text ? written : await parseQuery(session, sql);
  if (hasOpenPivot(parsed)) return bindTable(catalog, await listPivotValues(catalog, parsed), params);
  const query = resolveTableNames(parsed, catalog);

  // A trailing semicolon or comment must not swallow what is written around the text.
  const body = `${sql.replace(/;(\s|;|--[^\n']*$|\/\*[^']*\*\/)*$/, '')}\n`;
  const described = await session.describe(asTable(body)).catch(async (error) => {
    // Binding the user's own text gives an error in the user's own terms.
    const own = await session.describe(sql).then(
      () => error,
      (inOwnTerms) => inOwnTerms,
    );
    throw new BindError(messageOf(own).replace(/(LINE 1: )DESCRIBE (.*\n) {9}/, '$1$2'));
  });
  if (functionsOf(query).some((name) => CLOCK.has(name))) await catalog.useClock();
  const parts = allNodes(query).flatMap((node) => (isExpression(node) ? [node] : []));
  catalog.mayHaveCollations ||= parts.some((part) => part.class === 'COLLATE');
  catalog.hasPartialStars ||= parts.some(
    (part) => part.class === 'STAR' && fingerprint({ ...part, relation_name: '' }) !== fingerprint(STAR),
  );

  const rollBack = catalog.checkpoint();
  const isPrintable = await survivesPrinting(session, parsed);
  try {
    if (!isPrintable) throw new Unsupported('it uses syntax that cannot be taken apart safely');
    const { relation, outputs } = await bindQuery(catalog, await inlineDescribes(session, query));
    const expected = described.map((column, index) => ({ ...column, collation: outputs[index]?.column.collation }));
    return nameAs(expected, { relation, columns: outputs.map((output) => output.column) });
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    rollBack();
    const columns = await describeSql(catalog, body).catch(() => described);
    if (isPrintable) return fallback(catalog, await printQuery(session, query), query, columns, error.message);
    const plain = await withUnqualifiedNames(catalog, body);
    return fallback(
      catalog,
      plain,
      resolveTableNames(await parseQuery(session, plain), catalog),
      columns,
      error.message,
    );
  }
}
