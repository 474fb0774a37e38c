import { checkExecutionInput } from '../../shared/aws/execution-input.ts';
import { FOLDERS, requestOf } from '../../shared/aws/layout.ts';
import { messageOf, UsageError } from '../../shared/errors.ts';
import { CONFIG_FILE, type Config } from '../../shared/job/config.ts';
import { type Architecture, FETCHED_FOLDER } from './duckdb.ts';
import { functionDefinitions } from './functions.ts';
import { glueLocations } from './glue.ts';
import { parseParams } from './params.ts';
import { glueTablesOf } from './roles.ts';
import type { Stack } from './stack.ts';
import { stackTemplate, type Template } from './template.ts';
import { zipFunctions } from './zip.ts';

/** The part of the framework that the plugin uses. */
export interface Serverless {
  readonly serviceDir: string;
  readonly configurationInput: { readonly params?: Record<string, object | undefined> };
  readonly processedInput: {
    readonly options: { readonly param?: string | readonly string[]; readonly 'aws-profile'?: string };
  };
  readonly service: {
    readonly service: string;
    readonly functions: Record<string, object>;
    readonly package: { patterns?: string[] };
    readonly resources?: Partial<Template>;
    readonly provider: Stack['provider'] & {
      readonly architecture?: Architecture;
      readonly profile?: string;
      readonly compiledCloudFormationTemplate: Template;
    };
  };
  getProvider(name: 'aws'): { getStage(): string; getRegion(): string };
}

/** Lambda allows 64 characters, and `-coordinator` takes 12. */
const STACK_NAME = /^[a-z][a-z0-9-]{0,51}$/i;

/** Adds Pintail's functions and resources to a service, beside any of its own. */
export class PintailPlugin {
  readonly #serverless: Serverless;
  readonly #loadConfig: () => Promise<Config>;
  readonly #stack: Stack;
  readonly #architecture: Architecture;

  constructor(serverless: Serverless, loadConfig: () => Promise<Config>) {
    this.#serverless = serverless;
    this.#loadConfig = loadConfig;
    this.#stack = describeStack(serverless);
    this.#architecture = this.#stack.params.architecture ?? serverless.service.provider.architecture ?? 'x86_64';
  }

  /** Needs no configuration, so that `serverless logs` and `remove` work even while that has a mistake. */
  addFunctions(): void {
    const { functions } = this.#serverless.service;
    const added = functionDefinitions(this.#stack, this.#architecture);
    refuseClash('functions', functions, added, 'Rename yours.');
    Object.assign(functions, added);
  }

  async package(): Promise<void> {
    const config = await this.#loadConfig();
    checkTriggerPlaces(config);
    // The project's own functions get all of node_modules, where a second DuckDB could pass Lambda's 250 MB.
    const own = this.#serverless.service.package;
    own.patterns = [...(own.patterns ?? []), `!${FETCHED_FOLDER}/**`];
    await zipFunctions(this.#serverless.serviceDir, config, this.#architecture);
  }

  async addResources(): Promise<void> {
    const { resources, provider } = this.#serverless.service;
    const stack = { ...this.#stack, config: await this.#loadConfig() };
    const tables = glueTablesOf(stack).filter((name) => /^[^/]+\/[^*]+$/.test(name));
    const profile = this.#serverless.processedInput.options['aws-profile'] ?? provider.profile;
    const locations = await glueLocations({ region: stack.region, profile }, tables, (line) =>
      process.stderr.write(`Warning: ${line}\n`),
    );
    const added = stackTemplate({
      ...stack,
      params: { ...stack.params, readBuckets: [...stack.params.readBuckets, ...locations] },
    });
    const advice = "Rename yours, or change Pintail's under resources.extensions.";
    for (const part of ['Resources', 'Outputs'] as const) {
      refuseClash(`resources.${part}`, resources?.[part] ?? {}, added[part], advice);
      Object.assign(provider.compiledCloudFormationTemplate[part], added[part]);
    }
  }
}

function describeStack(serverless: Serverless): Stack {
  const { service, configurationInput, processedInput } = serverless;
  const aws = serverless.getProvider('aws');
  const stage = aws.getStage();
  const name = `${service.service}-${stage}`;
  if (!STACK_NAME.test(name)) {
    throw new UsageError(
      `The service and stage make the name "${name}". It must be up to 52 letters, digits or dashes.`,
    );
  }
  const flags = [processedInput.options.param ?? []].flat().map((flag) => flag.split(/=(.*)/s, 2));
  const written = configurationInput.params;
  const params = parseParams({ ...written?.default, ...written?.[stage], ...Object.fromEntries(flags) });
  return { name, stage, region: aws.getRegion(), params, provider: service.provider };
}

function refuseClash(field: string, own: object, added: object, advice: string): void {
  const name = Object.keys(added).find((key) => Object.hasOwn(own, key));
  if (name) throw new UsageError(`serverless.yml: ${field}.${name} has a name that Pintail uses. ${advice}`);
}

/** Some folders of the stack's bucket are Pintail's own. */
function checkTriggerPlaces({ triggers }: Config): void {
  const unwatchable = Object.values(FOLDERS).filter((folder) => folder !== FOLDERS.input && folder !== FOLDERS.output);
  for (const [name, { uploads, steps }] of Object.entries(triggers)) {
    for (const prefix of uploads) {
      const taken = unwatchable
        .map((folder) => `stack://${folder}/`)
        .find((uri) => uri.startsWith(prefix) || prefix.startsWith(uri));
      if (taken) throw new UsageError(`${CONFIG_FILE}: triggers.${name}.on.upload: ${taken} is for Pintail's own use.`);
    }
    try {
      for (const step of steps) checkExecutionInput(HOME, requestOf(HOME, step));
    } catch (error) {
      throw new UsageError(`${CONFIG_FILE}: triggers.${name}: ${messageOf(error).replaceAll(`${HOME}/`, 'stack://')}`);
    }
  }
}

/** Stands for the stack's bucket, whose name is not known before a deploy. */
const HOME = 's3://STACK';
