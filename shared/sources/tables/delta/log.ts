/** Picks the files of a Delta log that add up to one version: a checkpoint, and the commits after it. */
import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import { ObjectMissing } from '../../../stores/errors.ts';
import type { StoredObject } from '../../../stores/store.ts';
import { optionHint } from '../../option-hint.ts';
import { readLogFile, type TableContext } from '../table.ts';

export interface LogSegment {
  readonly version: number;
  /** Its parts. None if the log is replayed from the start. */
  readonly checkpoint: readonly StoredObject[];
  /** In order. A compaction file stands for several. */
  readonly commits: readonly StoredObject[];
}

interface Log {
  readonly checkpoints: ReadonlyMap<number, readonly StoredObject[]>;
  /** By first version. */
  readonly commits: ReadonlyMap<number, readonly { readonly last: number; readonly file: StoredObject }[]>;
  readonly latest: number;
}

const COMMIT = /^(\d{20})(?:\.(\d{20})\.compacted)?\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint\.(?:parquet|\d{10}\.(\d{10})\.parquet|[^.]+\.(?:json|parquet))$/;

export function logFolder({ root }: TableContext): string {
  return `${root}/_delta_log`;
}

export async function findSegment(context: TableContext): Promise<LogSegment> {
  const asked = context.version === undefined ? undefined : parseVersion(context, context.version);
  const hint = context.listed ? undefined : await lastCheckpoint(context);
  if (hint !== undefined && hint <= (asked ?? hint)) {
    const recent = await listLog(context, padded(hint));
    if (recent.checkpoints.has(hint)) return segmentOf(context, recent, asked);
  }
  return segmentOf(context, await listLog(context), asked);
}

function parseVersion({ input }: TableContext, version: string): number {
  if (/^\d{1,15}$/.test(version)) return Number(version);
  throw new PintailError(
    `Option ${input}.version="${version}": a Delta Lake table's version is a whole number from 0.`,
  );
}

function padded(version: number): string {
  return String(version).padStart(20, '0');
}

/** Only a hint, which spares listing the older part of a long log. */
async function lastCheckpoint(context: TableContext): Promise<number | undefined> {
  try {
    const text = (await readLogFile(context, `${logFolder(context)}/_last_checkpoint`)).toString();
    return z.object({ version: z.int().min(0) }).safeParse(JSON.parse(text)).data?.version;
  } catch (error) {
    if (error instanceof ObjectMissing || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

async function listLog(context: TableContext, after?: string): Promise<Log> {
  const { store, listed, unsigned } = context;
  const folder = logFolder(context);
  const commits = new Map<number, { last: number; file: StoredObject }[]>();
  const checkpoints = new Map<number, StoredObject[]>();
  const multipart = new Map<string, StoredObject[]>();
  let latest = -1;
  for await (const file of listed?.values() ?? store.list(folder, { unsigned, prefix: '0', after })) {
    const name = file.uri.startsWith(folder) ? file.uri.slice(folder.length + 1) : '';
    const [, first, last = first] = COMMIT.exec(name) ?? [];
    if (first) {
      commits.set(Number(first), [...(commits.get(Number(first)) ?? []), { last: Number(last), file }]);
      latest = Math.max(latest, Number(last));
    }
    const [, version, count] = CHECKPOINT.exec(name) ?? [];
    if (!version || file.size === 0) continue;
    // A writer may die between the parts of a checkpoint, which then does not count.
    const parts = [...((count && multipart.get(`${version} ${count}`)) || []), file];
    multipart.set(`${version} ${count}`, parts);
    if (parts.length !== Number(count ?? 1)) continue;
    checkpoints.set(Number(version), parts);
    latest = Math.max(latest, Number(version));
  }
  return { commits, checkpoints, latest };
}

function segmentOf(context: TableContext, log: Log, asked: number | undefined): LogSegment {
  const folder = logFolder(context);
  if (log.latest < 0) throw new PintailError(`${folder} has no commits, so the Delta Lake table cannot be read.`);
  const version = asked ?? log.latest;
  if (version > log.latest)
    throw new PintailError(
      `The Delta Lake table at ${context.root} has no version ${version}. Its latest is ${log.latest}.`,
    );
  const start = [...log.checkpoints.keys()].reduce((best, each) => (each <= version ? Math.max(best, each) : best), -1);
  const commits: StoredObject[] = [];
  for (let next = start + 1; next <= version; ) {
    const [step] = (log.commits.get(next) ?? [])
      .filter(({ last }) => last >= next && last <= version)
      .sort((a, b) => b.last - a.last);
    if (!step) {
      const wayOut =
        next > 0
          ? `Restore it, or read the version before with ${optionHint(context, 'version', String(next - 1))}.`
          : 'It may have expired.';
      throw new PintailError(
        `${folder} has a gap: version ${version} needs ${padded(next)}.json, the commit of version ${next}, which is missing. ${wayOut}`,
      );
    }
    commits.push(step.file);
    next = step.last + 1;
  }
  return { version, checkpoint: log.checkpoints.get(start) ?? [], commits };
}
