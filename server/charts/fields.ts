import { required } from '../../shared/errors.ts';
import type { Chart } from '../../shared/job/charts/chart.ts';
import { isNumberType } from '../../shared/job/charts/check.ts';
import { textValue, typedColumns } from '../../shared/outputs/formats/values.ts';
import { quoteName } from '../../shared/sql/quote.ts';
import type { Session } from '../../shared/sql/session.ts';
import type { Field } from '../api.ts';

/** Reads a query's columns one at a time. A session has one thread, so each read sees the rows in the same order. */
export class FieldReader {
  readonly #session: Session;
  readonly #sql: string;
  readonly #labels: ReadonlyMap<string, string>;

  constructor(session: Session, sql: string, { labels = {} }: Chart) {
    this.#session = session;
    this.#sql = sql;
    this.#labels = new Map(Object.entries(labels));
  }

  /** As text, which keeps two long ids apart. */
  names(column: string): Promise<Field<string>> {
    return this.#read(column, false) as Promise<Field<string>>;
  }

  /** As numbers where the column has them. One that is not finite has no place on an axis, and is null. */
  positions(column: string): Promise<Field> {
    return this.#read(column, true);
  }

  async measures(columns: readonly string[]): Promise<Field<number>[]> {
    const fields: Field[] = [];
    for (const column of columns) fields.push(await this.positions(column));
    return fields as Field<number>[];
  }

  async #read(name: string, asNumbers: boolean): Promise<Field> {
    const column = `SELECT ${quoteName(name)} AS value FROM (${this.#sql})`;
    const { type } = required((await typedColumns(this.#session, column))[0], `column ${name}`);
    const kind = isNumberType(String(type))
      ? 'number'
      : /^(DATE|TIMESTAMP[A-Z_ ]*)$/.test(String(type))
        ? 'time'
        : 'text';
    const text = `SELECT ${textValue('value', type)} FROM (${column})`;
    const texts = ((await this.#session.connection.runAndReadAll(text)).getColumns()[0] ?? []) as (string | null)[];
    const toNumber = (value: string | null): number | null =>
      Number.isFinite(Number(value ?? NaN)) ? Number(value) : null;
    const values = kind === 'number' && asNumbers ? texts.map(toNumber) : texts;
    return { name, label: this.#labels.get(name) ?? humanize(name), kind, values };
  }
}

function humanize(name: string): string {
  return name.replaceAll('_', ' ').replace(/^./, (first) => first.toUpperCase());
}
