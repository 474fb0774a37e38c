import { attribute, type Resource, type Resources, type Stack } from './stack.ts';

/** The most that SQS allows. */
const FOURTEEN_DAYS = 14 * 24 * 60 * 60;

export function alarms({ name, stage, params: { alarmEmail } }: Stack): Resources {
  const failed = (machine: string): object => ({
    Namespace: 'AWS/States',
    MetricName: 'ExecutionsFailed',
    Dimensions: [{ Name: 'StateMachineArn', Value: attribute(machine) }],
  });
  return {
    // Events that the trigger could not handle, after Lambda's own retries.
    FailedTriggers: {
      Type: 'AWS::SQS::Queue',
      Properties: {
        QueueName: `${name}-failed-triggers`,
        MessageRetentionPeriod: FOURTEEN_DAYS,
        SqsManagedSseEnabled: true,
      },
    },
    Alarms: {
      Type: 'AWS::SNS::Topic',
      Properties: {
        TopicName: `${name}-alarms`,
        ...(alarmEmail && { Subscription: [{ Protocol: 'email', Endpoint: alarmEmail }] }),
      },
    },
    RunFailedAlarm: alarm(`A run failed. See why with \`pintail runs --stage ${stage}\`.`, failed('Pipeline')),
    BatchFailedAlarm: alarm("A batch did not get its runs. The trigger's next event starts them.", failed('Uploads')),
    TriggerFailedAlarm: alarm('An event or a request file was not handled. It is in the queue of failed triggers.', {
      Namespace: 'AWS/SQS',
      MetricName: 'ApproximateNumberOfMessagesVisible',
      Dimensions: [{ Name: 'QueueName', Value: attribute('FailedTriggers', 'QueueName') }],
    }),
  };
}

/** Goes off when the metric is above 0. */
function alarm(AlarmDescription: string, metric: object): Resource {
  return {
    Type: 'AWS::CloudWatch::Alarm',
    Properties: {
      AlarmDescription,
      ...metric,
      Statistic: 'Sum',
      Period: 300,
      EvaluationPeriods: 1,
      Threshold: 0,
      ComparisonOperator: 'GreaterThanThreshold',
      TreatMissingData: 'notBreaching',
      AlarmActions: [{ Ref: 'Alarms' }],
    },
  };
}
