import pMap from 'p-map';
import { PintailError } from '../errors.ts';
import { runIdSchema } from '../job/request.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION, type RunRecord, type StageRecord, type TaskRecord } from '../protocol/record.ts';
import type { Manifest } from '../protocol/task.ts';
import type { Runtime } from '../runtime.ts';
import { listAll, readJson } from '../stores/objects.ts';
import { addTasks, costOf } from './cost.ts';
import { stageTotals } from './totals.ts';

type Home = Pick<Runtime, 'store' | 'home'>;

const AT_ONCE = { concurrency: 16 };

/** A manifest never changes, so one who follows a run fetches each just once. */
const seenTasks = new WeakMap<Home['store'], Map<string, TaskRecord>>();

/** A run's record, with the tasks that have finished since the coordinator's last turn. */
export async function readRun(home: Home, id: string): Promise<RunRecord | undefined> {
  const record = await readStored(home, id);
  return record?.status === 'running' ? withFinishedTasks(home, record) : record;
}

/** Newest first. */
export async function listRuns(home: Home): Promise<RunRecord[]> {
  const ids = (await listAll(home.store, RunLayout.index(home))).map(({ uri }) => uri.replace(/^.*[\\/]/, ''));
  const records = await pMap(ids, (id) => readStored(home, id), AT_ONCE);
  return records.filter((record) => record !== undefined).sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

export async function withFinishedTasks(home: Home, record: RunRecord): Promise<RunRecord> {
  const { store } = home;
  const layout = new RunLayout(home, record.id);
  const seen = seenTasks.get(store) ?? new Map<string, TaskRecord>();
  const current = new Map<string, TaskRecord>();
  const read = async ({ uri }: { uri: string }): Promise<TaskRecord[]> => {
    const task = seen.get(uri) ?? (await readJson<Manifest>(store, uri))?.record;
    if (task) current.set(uri, task);
    return task ? [task] : [];
  };
  const refresh = async (stage: StageRecord): Promise<StageRecord> => {
    if (stage.status !== 'running') return stage;
    const tasks = (await pMap(await listAll(store, layout.manifests(stage.id)), read, AT_ONCE)).flat();
    return { ...stage, ...stageTotals(tasks.sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }))) };
  };
  const stages = await pMap(record.stages, refresh, AT_ONCE);
  seenTasks.set(store, current);
  const fresh = stages.flatMap((stage) => (stage.status === 'running' ? stage.taskRecords : []));
  const usage = record.usage ? addTasks(record.usage, fresh) : null;
  return { ...record, stages, usage, cost: usage && costOf(usage) };
}

async function readStored(home: Home, id: string): Promise<RunRecord | undefined> {
  if (!runIdSchema.safeParse(id).success) return undefined;
  const layout = new RunLayout(home, id);
  const record =
    (await readJson<RunRecord>(home.store, layout.record)) ?? (await readJson<RunRecord>(home.store, layout.progress));
  if (record && record.version > RECORD_VERSION) throw new PintailError(`Run ${id} was made by a newer Pintail.`);
  return record;
}
