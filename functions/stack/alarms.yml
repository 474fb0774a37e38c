Resources:
  # S3 events that the trigger could not handle, after Lambda's own retries.
  FailedTriggers:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: pintail-${sls:stage}-failed-triggers
      MessageRetentionPeriod: 1209600 # 14 days, the most that SQS allows
      SqsManagedSseEnabled: true

  Alarms:
    Type: AWS::SNS::Topic
    Properties:
      TopicName: pintail-${sls:stage}-alarms

  RunFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      <<: &anyAtAll
        Statistic: Sum
        Period: 300
        EvaluationPeriods: 1
        Threshold: 0
        ComparisonOperator: GreaterThanThreshold
        TreatMissingData: notBreaching
        AlarmActions: [!Ref Alarms]
      AlarmDescription: A run failed. See why with `pintail runs --stage ${sls:stage}`.
      Namespace: AWS/States
      MetricName: ExecutionsFailed
      Dimensions: [{ Name: StateMachineArn, Value: !GetAtt Pipeline.Arn }]

  BatchFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      <<: *anyAtAll
      AlarmDescription: A batch of uploads did not get its runs. The data set's next upload starts them.
      Namespace: AWS/States
      MetricName: ExecutionsFailed
      Dimensions: [{ Name: StateMachineArn, Value: !GetAtt Uploads.Arn }]

  TriggerFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      <<: *anyAtAll
      AlarmDescription: An upload or a request file was not handled. Its event is in the queue of failed triggers.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{ Name: QueueName, Value: !GetAtt FailedTriggers.QueueName }]

Outputs:
  AlarmTopicArn:
    Value: !Ref Alarms
  FailedTriggersUrl:
    Value: !Ref FailedTriggers
