import { loadProject } from '../client/project.ts';
import { withQueryInputs } from '../client/trigger-queries.ts';
import { PintailPlugin, type Serverless } from '../functions/stack/plugin.ts';
import { UsageError } from '../shared/errors.ts';
import { CONFIG_FILE } from '../shared/job/config.ts';

/** The plugin for the project whose configuration lies beside serverless.yml. */
export function createPlugin(serverless: Serverless): PintailPlugin {
  return new PintailPlugin(serverless, async () => {
    const project = await loadProject(serverless.serviceDir);
    if (project?.folder === serverless.serviceDir) return withQueryInputs(project);
    throw new UsageError(`There is no ${CONFIG_FILE} in ${serverless.serviceDir}. Make one with: npx pintail init`);
  });
}
