/** After a query has failed, reads the files one at a time to find the one at fault. */
import { messageOf, PintailError } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Session } from '../../../sql/session.ts';
import { optionHint } from '../../option-hint.ts';
import { TYPE_MISMATCH } from '../../schema/convert.ts';
import type { Selection } from '../../selection.ts';
import { unreadable } from './file.ts';
import { type Footer, fileColumn } from './footer.ts';
import { rawRows, typedRows } from './query.ts';
import type { Run } from './runs.ts';

function eachFile(runs: readonly Run[]): { readonly footer: Footer; readonly run: Run }[] {
  return runs.flatMap((run) =>
    run.footers.map((footer, at) => ({ footer, run: { ...run, footers: [footer], index: run.index + at } })),
  );
}

function readAll(session: Session, rows: string): Promise<void> {
  return session.run(`SELECT max(hash(COLUMNS(*))) FROM (${rows})`);
}

export async function findDamagedFile(session: Session, runs: readonly Run[], selection: Selection): Promise<void> {
  for (const { footer, run } of eachFile(runs)) {
    await readAll(session, rawRows(run, selection)).catch((cause) => {
      throw unreadable(footer.file, cause);
    });
  }
}

/** Names a value that the input's type for its column cannot hold. */
export async function findUnfitValue(
  session: Session,
  reader: Reader,
  runs: readonly Run[],
  selection: Selection,
): Promise<void> {
  for (const { footer, run } of eachFile(runs)) {
    for (const column of selection.inFiles) {
      const stored = fileColumn(footer, column);
      if (stored?.type === column.type && !reader.table) continue;
      const alone = { ...selection, inFiles: [column], inPaths: [] };
      const failure = await readAll(session, typedRows(reader, run, alone)).then(() => '', messageOf);
      const value = failure.split(TYPE_MISMATCH)[1]?.replace(/' to BOOL.*/s, '');
      if (value === undefined) continue;
      const place = `${footer.file.part.uri}, column "${column.name}"`;
      if (reader.table)
        throw new PintailError(`${place}: ${value} does not fit ${column.type}, the type that its table declares.`);
      throw new PintailError(
        `${place}: ${stored ? `the ${stored.type}` : "the folder's"} ${value} cannot be kept exactly as ${column.type}, the type that the input's files have in common.\n` +
          `Give a type that holds all of the values, as with ${optionHint(reader, 'types', `${column.name}:text`)}.`,
      );
    }
  }
}
