import { type FunctionConfiguration, GetFunctionConfigurationCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { parseSettings, type StackSettings } from '../../shared/aws/settings.ts';
import { messageOf, PintailError, UsageError } from '../../shared/errors.ts';
import { findService, type Service } from './service.ts';

/** One stage of the project's service. */
export class Stack {
  /** `<service>-<stage>`. */
  readonly name: string;
  readonly stage: string;
  readonly region: string;
  readonly lambda: LambdaClient;

  static async find(stage: string): Promise<Stack> {
    if (!/^[\w-]+$/.test(stage)) throw new UsageError(`"${stage}" is not the name of a stage.`);
    return new Stack(await findService(), stage);
  }

  private constructor({ name, region }: Service, stage: string) {
    this.name = `${name}-${stage}`;
    this.stage = stage;
    this.region = region;
    this.lambda = new LambdaClient({ region });
  }

  functionName(name: string): string {
    return `${this.name}-${name}`;
  }

  async describeFunction(name: string): Promise<FunctionConfiguration> {
    const command = new GetFunctionConfigurationCommand({ FunctionName: this.functionName(name) });
    return this.lambda.send(command).catch((error) => {
      if (error.name !== 'ResourceNotFoundException') throw awsFailure(`look up the stack ${this.name}`, error);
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
