import type { Config } from '../../shared/job/config.ts';
import { attribute, functionArn, type ProjectStack, type Resource, type Resources, shortDigest } from './stack.ts';

/**
 * EventBridge rules for uploads to other buckets, and for schedules. A bucket has only one notification configuration,
 * which is its owner's. Rules leave it alone.
 */
export function eventRules({ config }: ProjectStack): Resources {
  const uploads = watchedPrefixes(config.triggers, 's3://').map((path) => {
    const [bucket, ...key] = path.split('/');
    const prefix = key.join('/');
    const detail = { bucket: { name: [bucket] }, ...(prefix !== '' && { object: { key: [{ prefix }] } }) };
    return rule(`Upload${shortDigest(path)}`, {
      Description: `Uploads and deletes under s3://${path}`.slice(0, 512),
      EventPattern: { source: ['aws.s3'], 'detail-type': ['Object Created', 'Object Deleted'], detail },
    });
  });
  const schedules = Object.entries(config.triggers).map(([name, { schedule }]) => {
    const properties = { Description: `The schedule of trigger ${name}`, ScheduleExpression: schedule };
    return schedule && rule(`Schedule${shortDigest(name)}`, properties, { Input: JSON.stringify({ scheduled: name }) });
  });
  return Object.assign({}, ...uploads, ...schedules);
}

/** The watched prefixes of one scheme, without it. None starts with another, so no object has two events. */
export function watchedPrefixes(triggers: Config['triggers'], scheme: string, widen = (uri: string) => uri): string[] {
  const uris = Object.values(triggers).flatMap(({ uploads }) => uploads.filter((uri) => uri.startsWith(scheme)));
  const all = [...new Set(uris.map((uri) => widen(uri).slice(scheme.length)))].sort();
  return all.filter((prefix) => !all.some((other) => other !== prefix && prefix.startsWith(other)));
}

export function invokeTrigger(service: string, source: object): Resource {
  return {
    Type: 'AWS::Lambda::Permission',
    Properties: {
      FunctionName: functionArn('trigger'),
      Action: 'lambda:InvokeFunction',
      Principal: `${service}.amazonaws.com`,
      ...source,
    },
  };
}

function rule(id: string, properties: object, target: object = {}): Resources {
  const Targets = [{ Id: 'trigger', Arn: functionArn('trigger'), ...target }];
  return {
    [`${id}Rule`]: { Type: 'AWS::Events::Rule', Properties: { ...properties, State: 'ENABLED', Targets } },
    [`${id}Permission`]: invokeTrigger('events', { SourceArn: attribute(`${id}Rule`) }),
  };
}
