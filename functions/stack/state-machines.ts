import pipeline from '../../statemachines/pipeline.asl.json' with { type: 'json' };
import uploads from '../../statemachines/uploads.asl.json' with { type: 'json' };
import { allow, role } from './policy.ts';
import { arn, attribute, functionArn, type Resource, type Resources, type Stack, sub } from './stack.ts';

export function stateMachines(stack: Stack): Resources {
  const { name } = stack;
  const [Coordinator, Mapper, Reducer] = (['coordinator', 'mapper', 'reducer'] as const).map(functionArn);
  return {
    Pipeline: stateMachine(name, 'PipelineRole', pipeline, {
      Coordinator,
      LambdaInvoke: sub('arn:{Partition}:states:::lambda:invoke'),
      FunctionPrefix: `${name}-`,
    }),
    PipelineRole: role(stack, 'states', 'pipeline', [
      allow(['lambda:InvokeFunction'], [Coordinator, Mapper, Reducer]),
      // A Distributed Map runs its tasks in child executions.
      allow(['states:StartExecution'], [arn('states', `stateMachine:${name}`)]),
      allow(
        ['states:DescribeExecution', 'states:StopExecution'],
        [arn('states', `execution:${name}:*`), arn('states', `execution:${name}/*`)],
      ),
    ]),
    Uploads: stateMachine(`${name}_uploads`, 'UploadsRole', uploads, { Trigger: functionArn('trigger') }),
    UploadsRole: role(stack, 'states', 'uploads', [allow(['lambda:InvokeFunction'], [functionArn('trigger')])]),
  };
}

/** The definition goes in as text, since the framework would drop its nulls. */
function stateMachine(name: string, roleId: string, definition: object, substitutions: object): Resource {
  return {
    Type: 'AWS::StepFunctions::StateMachine',
    Properties: {
      StateMachineName: name,
      RoleArn: attribute(roleId),
      DefinitionString: JSON.stringify(definition, null, 2),
      DefinitionSubstitutions: substitutions,
    },
  };
}
