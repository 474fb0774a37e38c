import { arn, attribute, bucketName, FUNCTIONS, type FunctionName, roleId, type Stack, sub } from './stack.ts';

/** One zip serves all four functions. */
export const ARTIFACT = '.serverless/pintail-functions.zip';

const DESCRIPTIONS: Readonly<Record<FunctionName, string>> = {
  coordinator: 'Plans a run, sizes each stage and publishes the result',
  mapper: 'Runs a task on splits of an input',
  reducer: 'Runs a task on what earlier stages wrote',
  trigger: 'Turns uploads, schedules and request files into runs',
};

/** Entries for `functions` in serverless.yml. Each says all that it needs, so `provider` is left to the project's own. */
export function functionDefinitions(stack: Stack, architecture: string): Record<string, object> {
  const { memory, disk, logDays } = stack.params;
  const onFailure = { type: 'sqs', arn: attribute('FailedTriggers') };
  const entries = FUNCTIONS.map((name) => [
    name,
    {
      name: `${stack.name}-${name}`,
      description: DESCRIPTIONS[name],
      handler: `${name}.handler`,
      runtime: 'nodejs24.x',
      architecture,
      timeout: 900,
      role: { 'Fn::Sub': `\${${roleId(name)}.Arn}` },
      environment: environmentOf(stack),
      logRetentionInDays: logDays,
      versionFunction: false,
      package: { individually: true, artifact: ARTIFACT },
      events: [],
      ...(name === 'trigger'
        ? { memorySize: 1024, destinations: { onFailure } }
        : { memorySize: memory, ephemeralStorageSize: disk }),
    },
  ]);
  return Object.fromEntries(entries);
}

/** Read by shared/aws/settings.ts and by the S3 store. */
function environmentOf(stack: Stack): Record<string, unknown> {
  const { disk, concurrency, settleSeconds, requesterPays, writeKey } = stack.params;
  return {
    PINTAIL_BUCKET: sub(bucketName(stack)),
    PINTAIL_PIPELINE_ARN: arn('states', `stateMachine:${stack.name}`),
    PINTAIL_UPLOADS_ARN: arn('states', `stateMachine:${stack.name}_uploads`),
    PINTAIL_DISK_MB: String(disk),
    PINTAIL_CONCURRENCY: String(concurrency),
    PINTAIL_SETTLE_SECONDS: String(settleSeconds),
    ...(requesterPays.length > 0 && { PINTAIL_REQUESTER_PAYS: requesterPays.join(',') }),
    ...(writeKey && { PINTAIL_OUTPUT_KMS_KEY: writeKey }),
  };
}
