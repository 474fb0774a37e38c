import { type FunctionConfiguration, GetFunctionConfigurationCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { parseSettings, type StackSettings } from '../../shared/aws/settings.ts';
import { messageOf, PintailError, UsageError } from '../../shared/errors.ts';

/** One stage's functions, in the region that serverless.yml deploys to. */
export class Stack {
  readonly stage: string;
  readonly region = process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION ?? 'us-east-1';
  readonly lambda = new LambdaClient({ region: this.region });

  constructor(stage: string) {
    if (!/^[\w-]+$/.test(stage)) throw new UsageError(`"${stage}" is not the name of a stage.`);
    this.stage = stage;
  }

  functionName(name: string): string {
    return `pintail-${this.stage}-${name}`;
  }

  async describeFunction(name: string): Promise<FunctionConfiguration> {
    const command = new GetFunctionConfigurationCommand({ FunctionName: this.functionName(name) });
    return this.lambda.send(command).catch((error) => {
      if (error.name !== 'ResourceNotFoundException')
        throw awsFailure(`look up the stack pintail-${this.stage}`, error);
      throw new PintailError(
        `There is no function ${this.functionName(name)} in ${this.region}. ` +
          `Deploy with npx serverless deploy --stage ${this.stage}, or set AWS_REGION to the stack's region.`,
      );
    });
  }

  /** A mapper's settings name the bucket and the state machines, and are the limits of a task. */
  async readSettings(): Promise<StackSettings> {
    const { Environment, MemorySize } = await this.describeFunction('mapper');
    return parseSettings({ ...Environment?.Variables, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: MemorySize });
  }
}

export function awsFailure(action: string, error: unknown): PintailError {
  const advice = 'Check your connection, and your credentials (AWS_PROFILE) and what they allow.';
  // A refused connection has a code and no message.
  const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
  return new PintailError(`Could not ${action}: ${cause}\n${advice}`);
}
