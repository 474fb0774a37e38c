import type { Executions } from '../../shared/aws/executions.ts';
import type { Config } from '../../shared/job/config.ts';
import type { Trigger } from '../../shared/job/triggers.ts';
import type { Runtime } from '../../shared/runtime.ts';

export interface TriggerContext extends Pick<Runtime, 'store' | 'home' | 'loadJob'> {
  /** Of statemachines/pipeline.asl.json. */
  readonly runs: Executions;
  /** Of statemachines/uploads.asl.json. */
  readonly batches: Executions;
  readonly triggers: Config['triggers'];
  /** How long a trigger's prefixes must go without a change before its steps start. */
  readonly settleSeconds: number;
}

/** An event or a batch may name a trigger that a later deploy has removed. */
export function triggerNamed({ triggers }: TriggerContext, name: string): Trigger | undefined {
  return Object.hasOwn(triggers, name) ? triggers[name] : undefined;
}
