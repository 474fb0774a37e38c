import type { Executions } from '../../shared/aws/executions.ts';
import type { Runtime } from '../../shared/runtime.ts';
import type { UploadTriggers } from './table.ts';

export interface TriggerContext extends Pick<Runtime, 'store' | 'home' | 'loadJob'> {
  /** Of statemachines/pipeline.asl.json. */
  readonly runs: Executions;
  /** Of statemachines/uploads.asl.json. */
  readonly batches: Executions;
  readonly triggers: UploadTriggers;
  /** How long a data set must go without an upload before its jobs start. */
  readonly settleSeconds: number;
}
