import type { Config } from '../../shared/job/config.ts';
import { createCoordinator } from '../coordinator.ts';
import type { Handler } from '../handler.ts';
import { jsonLog } from '../log.ts';
import { createMapper } from '../mapper.ts';
import { projectInputs } from '../middleware/project-inputs.ts';
import { requestChecks } from '../middleware/request-checks.ts';
import { createReducer } from '../reducer.ts';
import type { FunctionName } from '../stack/stack.ts';
import { clearTempFolder, createLambdaRuntime, type LambdaRuntime } from './runtime.ts';

/** What Lambda calls, for one project. Each handler is made at its first call, and kept while the function is warm. */
export function createHandlers(config: Config): Record<FunctionName, Handler<unknown>> {
  const deployed = (
    create: (runtime: LambdaRuntime) => Handler<unknown> | Promise<Handler<unknown>>,
  ): Handler<unknown> => {
    let warm: { readonly runtime: LambdaRuntime; readonly handler: Handler<unknown> } | undefined;
    return async (event, context) => {
      if (!warm) {
        const runtime = createLambdaRuntime(config.jobs);
        warm = { runtime, handler: await create(runtime) };
      }
      await clearTempFolder(warm.runtime);
      return warm.handler(event, context);
    };
  };

  return {
    coordinator: deployed((runtime) =>
      createCoordinator(runtime, jsonLog, [projectInputs(config), requestChecks(runtime)]),
    ),
    mapper: deployed((runtime) => createMapper(runtime, jsonLog)),
    reducer: deployed((runtime) => createReducer(runtime, jsonLog)),
    trigger: deployed(async (runtime) => {
      // The other functions start faster without Step Functions' client.
      const [{ createExecutions }, { createTrigger }] = await Promise.all([
        import('../../shared/aws/executions.ts'),
        import('../trigger.ts'),
      ]);
      const [runs, batches] = [createExecutions(runtime.pipelineArn), createExecutions(runtime.uploadsArn)];
      return createTrigger({ ...runtime, runs, batches, triggers: config.triggers }, jsonLog);
    }),
  };
}
