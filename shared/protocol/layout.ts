import type { Runtime } from '../runtime.ts';
import { joinUri } from '../stores/objects.ts';

/** Where a run's objects are. `runs/` lasts; `scratch/` is needed only until the run succeeds. */
export class RunLayout {
  readonly #lasting: string;
  readonly #scratch: string;

  constructor({ home }: Pick<Runtime, 'home'>, run: string) {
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

  get plans(): string {
    return joinUri(this.#scratch, 'plans');
  }

  get summaries(): string {
    return joinUri(this.#scratch, 'summaries');
  }

  get faults(): string {
    return joinUri(this.#scratch, 'faults');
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

  /** The ids of a stage's tasks, written after the tasks themselves. */
  taskList(stage: string): string {
    return joinUri(this.#scratch, 'stages', stage, 'task-list.json');
  }

  task(stage: string, task: string): string {
    return joinUri(this.#scratch, 'stages', stage, 'tasks', `${task}.json`);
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

  /** An attempt's name begins at random, which spreads a stage's objects over S3's partitions. */
  shuffle(stage: string, attempt: string): string {
    return joinUri(this.#scratch, 'shuffle', `${attempt}-${stage}`);
  }

  staged(stage: string, attempt: string): string {
    return joinUri(this.#scratch, 'staged', `${attempt}-${stage}`);
  }
}

/** `a/b/17.json` is `17`. */
export function stemOf(uri: string): string {
  return uri.replace(/^.*[\\/]|\.json$/g, '');
}
