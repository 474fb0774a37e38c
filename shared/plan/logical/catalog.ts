import { required } from '../../errors.ts';
import type { Source } from '../../protocol/source.ts';
import { stopClock } from '../../sql/clock.ts';
import type { Column } from '../../sql/column.ts';
import { ref } from '../../sql/expression.ts';
import { foldCase } from '../../sql/names.ts';
import { displayName } from '../../sql/print.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { emptyRelation } from '../../sql/wire.ts';
import { project } from './build.ts';
import type { Definition, Named, Relation } from './relation.ts';

/** For each PIVOT column with no IN list, in the order in which binding meets them. */
export type PivotValues = readonly (readonly string[])[];

/** The names that SQL can read, and the columns and definitions made so far. DuckDB sees each name as an empty view. */
export class Catalog {
  readonly session: Session;
  readonly definitions: Definition[] = [];
  /** The inputs and tables, for messages. */
  readonly names: string[] = [];
  /** Collations cost a second binding to find, so they are looked for only once some SQL has named one. */
  mayHaveCollations = false;
  /** Some SQL has a star that leaves columns out, so a scan may stand for more columns than it names. */
  hasPartialStars = false;
  readonly #entries = new Map<string, () => Named>();
  readonly #columns = new Map<string, Column>();
  #referenced = new Set<string>();
  #serial = 0;

  #now: string | undefined;

  readonly #pivotValues: (readonly string[])[];

  /** `now` is the moment that the clock functions give. */
  constructor(session: Session, now: string, pivotValues: PivotValues = []) {
    this.session = session;
    this.#now = now;
    this.#pivotValues = [...pivotValues];
  }

  /** Those of the next open PIVOT column, if the run has found them. */
  nextPivotValues(): readonly string[] | undefined {
    return this.#pivotValues.shift();
  }

  /** Planning evaluates some expressions itself, such as a LIMIT or a filter on folders, and must see the run's clock. */
  async useClock(): Promise<void> {
    if (this.#now) await stopClock(this.session, this.#now);
    this.#now = undefined;
  }

  uniqueName(hint: string): string {
    const stem = displayName(hint);
    return `${/^[\p{L}\d_ .]{1,40}$/u.test(stem) ? stem : 'value'}#${++this.#serial}`;
  }

  newColumn({ name, type, collation }: Column): Column {
    const column = { name: this.uniqueName(name), type, ...(collation ? { collation } : {}) };
    this.#columns.set(column.name, column);
    return column;
  }

  column(name: string): Column | undefined {
    return this.#columns.get(name);
  }

  has(name: string): boolean {
    return this.#entries.has(foldCase(name));
  }

  /** One use of a name, with columns that no other use has. */
  read(name: string): Named {
    return required(this.#entries.get(foldCase(name)), `the table ${name}`)();
  }

  async addSource({ name: source, columns: given }: Pick<Source, 'name' | 'columns'>): Promise<void> {
    const columns = await this.#withCanonicalTypes(given);
    await this.#add(source, columns, () => {
      const outputs = columns.map((column) => ({ name: column.name, column: this.newColumn(column) }));
      const names = Object.fromEntries(outputs.map(({ name, column }) => [column.name, name]));
      const made = outputs.map((output) => output.column);
      return { relation: { kind: 'scan', id: this.uniqueName(source), source, names, columns: made }, outputs };
    });
    const [folder, table, more] = source.split('.');
    if (!folder || !table || more !== undefined) return;
    const view = `${quoteName(folder)}.${quoteName(table)} AS FROM ${quoteName(source)}`;
    // DuckDB keeps some schema names for itself. An input such as `temp.csv` is still read by its whole name.
    await this.session.run(`CREATE SCHEMA IF NOT EXISTS ${quoteName(folder)}; CREATE VIEW ${view}`).catch(() => {});
  }

  async addTable(name: string, named: Named): Promise<void> {
    const columns = named.outputs.map((output) => ({ ...output.column, name: output.name }));
    await this.#add(name, columns, this.share(name, named));
  }

  /** Lets a relation be used many times. Each call of the result is one use. */
  share(name: string, { relation, outputs }: Named): () => Named {
    const id = this.uniqueName(name);
    this.definitions.push({ id, name: displayName(name), relation });
    const reference: Relation = { kind: 'reference', definition: id, columns: relation.columns };
    return () => {
      // The first use keeps the definition's column names, so that filters can pass into it if it is the only one.
      if (!this.#referenced.has(id)) {
        this.#referenced.add(id);
        return { relation: reference, outputs };
      }
      const copies = outputs.map(({ name, column }) => ({
        name,
        column: this.newColumn(column),
        value: ref(column),
      }));
      return { relation: project(reference, copies), outputs: copies.map(({ name, column }) => ({ name, column })) };
    };
  }

  /** Returns a function that forgets the uses made from now on, for when a block turns out to be unsupported. */
  checkpoint(): () => void {
    const referenced = new Set(this.#referenced);
    return () => {
      this.#referenced = referenced;
    };
  }

  /** Types are compared as text, and an input may say `STRUCT("a" BIGINT)` where DuckDB says `STRUCT(a BIGINT)`. */
  async #withCanonicalTypes(columns: readonly Column[]): Promise<readonly Column[]> {
    if (!columns.some(({ type }) => type.includes('('))) return columns;
    const described = await this.session.describe(emptyRelation(columns));
    return columns.map((column, index) => ({ ...column, type: required(described[index], column.name).type }));
  }

  async #add(name: string, columns: readonly Column[], read: () => Named): Promise<void> {
    if (!this.has(name) && !name.includes('#')) this.names.push(name);
    this.#entries.set(foldCase(name), read);
    await this.session.run(`CREATE OR REPLACE VIEW ${quoteName(name)} AS ${emptyRelation(columns)}`);
  }
}
