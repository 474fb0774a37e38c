/**
 * Reads the cases of a file in `corpus/`. Blank lines separate them, and comments at the top of a case say how it is judged:
 *
 *   -- ordered             The order of the rows counts.
 *   -- gathered: PATTERN   It falls back, for a reason that matches. Without this line it must not fall back.
 *   -- error: PATTERN      DuckDB and Pintail both fail, with a message that matches.
 *
 * A case is a query over the tables of small-tables.ts, or `CREATE TABLE name AS query`, which adds one for its file.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, 'corpus');

export function readCorpus() {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith('.sql'));
  return files.map((file) => ({ file, ...parse(readFileSync(join(FOLDER, file), 'utf8')) }));
}

function parse(text) {
  const tables = [];
  const cases = [];
  for (const block of text.split(/\n\s*\n/)) {
    const sql = block.replace(/^(\s*--.*\n?)*/, '').trim();
    const pattern = (directive) => {
      const [, source] = new RegExp(`^-- ${directive}: (.+)$`, 'm').exec(block) ?? [];
      return source && new RegExp(source);
    };
    const [, name, query] = /^CREATE TABLE (\w+) AS\s(.*?);?$/s.exec(sql) ?? [];
    const ordered = /^-- ordered$/m.test(block);
    if (name) tables.push({ name, query });
    else if (sql) cases.push({ sql, ordered, gathered: pattern('gathered'), error: pattern('error') });
  }
  return { tables, cases };
}
