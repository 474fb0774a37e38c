service: pintail
frameworkVersion: "4"
configValidationMode: error

# Change one with `--param memory=4096`, or for good under a stage's name beside `default`. See docs/aws.md.
params:
  default:
    memory: 2048 # MB
    disk: 10240 # MB
    concurrency: 8 # a new account may run 10 functions at once
    readBuckets: ""
    writeBuckets: ""
    alarmEmail: ""
    settleSeconds: 10
    logDays: 30
    runDays: 90

plugins:
  - ./functions/stack/plugin.js

custom:
  # Written out, not referred to: the bucket calls the trigger, whose role and settings name the bucket.
  bucket: pintail-${sls:stage}-${AWS::AccountId}-${AWS::Region}
  bucketArn: arn:${AWS::Partition}:s3:::${self:custom.bucket}
  states: arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}
  logGroups: arn:${AWS::Partition}:logs:${AWS::Region}:${AWS::AccountId}:log-group:/aws/lambda/pintail-${sls:stage}
  # For the plugin.
  readBuckets: ${param:readBuckets}
  writeBuckets: ${param:writeBuckets}
  alarmEmail: ${param:alarmEmail}
  concurrency: ${param:concurrency}
  settleSeconds: ${param:settleSeconds}
  runDays: ${param:runDays}

provider:
  name: aws
  region: ${env:AWS_REGION, env:AWS_DEFAULT_REGION, 'us-east-1'}
  runtime: nodejs24.x
  architecture: x86_64
  memorySize: ${param:memory}
  timeout: 900
  versionFunctions: false
  logRetentionInDays: ${param:logDays}
  environment:
    PINTAIL_BUCKET: !Sub ${self:custom.bucket}
    PINTAIL_PIPELINE_ARN: !Sub ${self:custom.states}:stateMachine:pintail-${sls:stage}
    PINTAIL_UPLOADS_ARN: !Sub ${self:custom.states}:stateMachine:pintail-${sls:stage}_uploads
    PINTAIL_DISK_MB: ${param:disk}
    PINTAIL_CONCURRENCY: ${param:concurrency}
    PINTAIL_SETTLE_SECONDS: ${param:settleSeconds}

functions:
  coordinator:
    description: Plans a run, sizes each stage and publishes the result
    handler: coordinator.handler
    role: !Sub ${CoordinatorRole.Arn}
    ephemeralStorageSize: ${param:disk}
  mapper:
    description: Runs a task on splits of an input
    handler: mapper.handler
    role: !Sub ${MapperRole.Arn}
    ephemeralStorageSize: ${param:disk}
  reducer:
    description: Runs a task on what earlier stages wrote
    handler: reducer.handler
    role: !Sub ${ReducerRole.Arn}
    ephemeralStorageSize: ${param:disk}
  trigger:
    description: Turns uploads and request files into runs
    handler: trigger.handler
    role: !Sub ${TriggerRole.Arn}
    memorySize: 1024
    destinations:
      onFailure:
        type: sqs
        arn: !GetAtt FailedTriggers.Arn

resources:
  - ${file(functions/stack/bucket.yml)}
  - ${file(functions/stack/roles.yml)}
  - ${file(functions/stack/state-machines.yml)}
  - ${file(functions/stack/alarms.yml)}
