import { messageOf, UsageError } from '../shared/errors.ts';
import { CONFIG_FILE, type Config, defineConfig } from '../shared/job/config.ts';
import { findReads, withFiles } from '../shared/job/file-reads/find.ts';
import { parseRequest } from '../shared/job/request.ts';
import type { Step, TriggerDefinition } from '../shared/job/triggers.ts';
import { sameName } from '../shared/sql/names.ts';
import { parseWithPositions } from '../shared/sql/parse.ts';
import { withParser } from '../shared/sql/session.ts';

/**
 * Gives each trigger's query the inputs that it reads: the project's, by name, and the paths in its FROM clauses. The
 * grants and the order of triggers follow from inputs, so the configuration is then checked again.
 */
export async function withQueryInputs({ jobs, inputs, triggers }: Config): Promise<Config> {
  const definitions: Record<string, TriggerDefinition> = {};
  for (const [name, { uploads, schedule, steps: written }] of Object.entries(triggers)) {
    const on = { upload: uploads.length > 0 ? uploads : undefined, schedule };
    const steps = await Promise.all(written.map((step) => completeStep(step, inputs))).catch((error) => {
      throw new UsageError(`${CONFIG_FILE}: triggers.${name}.sql: ${messageOf(error)}`);
    });
    const [only, ...others] = steps;
    definitions[name] = only && others.length === 0 ? { on, ...only } : { on, steps };
  }
  return defineConfig({ jobs, inputs, triggers: definitions });
}

async function completeStep(step: Step, projectInputs: Config['inputs']): Promise<Step> {
  const { sql } = step;
  if (sql === undefined) return step;
  const { tables, files } = await withParser(async (session) => {
    // Throws for a syntax error, which `findReads` leaves to the run.
    await parseWithPositions(session, sql);
    return findReads(session, parseRequest(step));
  });
  const inputs = withFiles(step.inputs, files);
  for (const table of tables) {
    if (Object.keys(inputs).some((name) => sameName(name, table))) continue;
    const [name, uris] = Object.entries(projectInputs).find(([each]) => sameName(each, table)) ?? [];
    if (!name || !uris)
      throw new UsageError(`it reads "${table}", which is in neither its "inputs" nor the project's.`);
    inputs[name] = [...uris];
  }
  return { ...step, inputs };
}
