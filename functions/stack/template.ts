import { alarms } from './alarms.ts';
import { bucketResources } from './bucket.ts';
import { eventRules } from './events.ts';
import { functionRoles } from './roles.ts';
import { attribute, FUNCTIONS, type ProjectStack, type Resources, roleId } from './stack.ts';
import { stateMachines } from './state-machines.ts';

export interface Template {
  readonly Resources: Resources;
  readonly Outputs: Record<string, { readonly Value: object }>;
}

const WITHOUT_TAGS = ['AWS::S3::BucketPolicy', 'AWS::Lambda::Permission'];

/** All of a project's stack but the functions and their log groups, which the framework makes. */
export function stackTemplate(stack: ProjectStack): Template {
  const Resources = {
    ...bucketResources(stack),
    ...functionRoles(stack),
    ...stateMachines(stack),
    ...eventRules(stack),
    ...alarms(stack),
  };
  const Tags = Object.entries(stack.provider.tags ?? {}).map(([Key, value]) => ({ Key, Value: value }));
  for (const { Type, Properties } of Object.values(Resources)) {
    if (Tags.length > 0 && !WITHOUT_TAGS.includes(Type)) Properties.Tags = Tags;
  }
  const outputs: Record<string, object> = {
    BucketName: { Ref: 'Bucket' },
    StateMachineArn: attribute('Pipeline'),
    AlarmTopicArn: { Ref: 'Alarms' },
    FailedTriggersUrl: { Ref: 'FailedTriggers' },
    // For the policies of buckets and keys in other accounts.
    ...Object.fromEntries(FUNCTIONS.map(roleId).map((id) => [`${id}Arn`, attribute(id)])),
  };
  return { Resources, Outputs: Object.fromEntries(Object.entries(outputs).map(([id, Value]) => [id, { Value }])) };
}
