import { createHash } from 'node:crypto';
import type { Runtime } from '../runtime.ts';
import { joinUri } from '../stores/objects.ts';
import { isS3Uri } from '../stores/s3/uri.ts';

/** Where a run's objects are. `runs/` lasts; `scratch/` is needed only until the run succeeds. */
export class RunLayout {
  readonly #home: string;
  readonly #run: string;
  readonly #lasting: string;
  readonly #scratch: string;

  constructor({ home }: Pick<Runtime, 'home'>, run: string) {
    this.#home = home;
    this.#run = run;
    this.#lasting = joinUri(home, 'runs', run);
    this.#scratch = joinUri(home, 'scratch', run);
  }

  /** One empty object for each run, so that listing runs does not list their results. */
  static index({ home }: Pick<Runtime, 'home'>): string {
    return joinUri(home, 'runs', '.index');
  }

  get request(): string {
    return joinUri(this.#lasting, 'request.json');
  }

  /** The record as of the last turn. */
  get progress(): string {
    return joinUri(this.#lasting, 'progress.json');
  }

  /** Claimed once, when the run ends. */
  get record(): string {
    return joinUri(this.#lasting, 'record.json');
  }

  /** Claimed by whichever comes first of publishing and cancelling. */
  get decision(): string {
    return joinUri(this.#lasting, 'verdict.json');
  }

  result(stage: string, attempt: string): string {
    return joinUri(this.#lasting, 'results', stage, `${attempt}.parquet`);
  }

  badRows(stage: string, attempt: string, name: string): string {
    return joinUri(this.#lasting, 'bad-rows', `${stage}-${attempt}-${name}`);
  }

  /** Holds the four folders below, so that one listing tells a turn where the run stands. */
  get state(): string {
    return joinUri(this.#scratch, 'state');
  }

  get plans(): string {
    return joinUri(this.state, 'plans');
  }

  get taskLists(): string {
    return joinUri(this.state, 'task-lists');
  }

  get summaries(): string {
    return joinUri(this.state, 'summaries');
  }

  get faults(): string {
    return joinUri(this.state, 'faults');
  }

  get firstVersionPlan(): string {
    return joinUri(this.#scratch, 'plans', '0.json');
  }

  plan(generation: number): string {
    return joinUri(this.plans, `${generation}.json`);
  }

  summary(stage: string): string {
    return joinUri(this.summaries, `${stage}.json`);
  }

  /** A transient fault is kept apart, so that a duplicate attempt's cannot replace one that matters more. */
  fault(stage: string, task: string, transient = false): string {
    return joinUri(this.faults, stage, `${task}${transient ? '.transient' : ''}.json`);
  }

  /** One empty object for each execution that has resumed the run. */
  get resumes(): string {
    return joinUri(this.#lasting, 'resumes');
  }

  /** Written after the tasks themselves. It marks the stage as started. */
  taskList(stage: string): string {
    return joinUri(this.taskLists, `${stage}.json`);
  }

  task(stage: string, task: string): string {
    return this.#spread('tasks', `${stage}-${task}.json`);
  }

  attempts(stage: string): string {
    return joinUri(this.#scratch, 'stages', stage, 'attempts');
  }

  attempt(stage: string, task: string, number: number): string {
    return joinUri(this.attempts(stage), `${task}-${number}`);
  }

  manifests(stage: string): string {
    return joinUri(this.#scratch, 'stages', stage, 'manifests');
  }

  manifest(stage: string, task: string): string {
    return joinUri(this.manifests(stage), `${task}.json`);
  }

  /** Written before a task is divided, so that a listing shows which manifests may be divisions. */
  divisionHint(stage: string, task: string): string {
    return this.manifest(stage, `${task}.divided`);
  }

  shuffle(stage: string, attempt: string): string {
    return this.#spread('shuffle', `${attempt}-${stage}`);
  }

  staged(stage: string, attempt: string): string {
    return this.#spread('staged', `${attempt}-${stage}`);
  }

  /**
   * For the many objects that are never listed. S3 gives each prefix a limited rate and splits a busy one only slowly,
   * so they go below 256 prefixes that all runs share, such as `scratch/.3f/<run>/`, and not below the run's new one.
   */
  #spread(folder: string, name: string): string {
    if (!isS3Uri(this.#home)) return joinUri(this.#scratch, folder, name);
    const shard = createHash('sha256').update(name).digest('hex').slice(0, 2);
    return joinUri(this.#home, 'scratch', `.${shard}`, this.#run, folder, name);
  }
}

/** `a/b/17.json` is `17`. */
export function stemOf(uri: string): string {
  return uri.replace(/^.*[\\/]|\.json$/g, '');
}
