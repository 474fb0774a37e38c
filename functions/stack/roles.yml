# One role for each function. plugin.js adds the buckets of `readBuckets` and `writeBuckets`.
Resources:
  CoordinatorRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: &lambda
        Version: "2012-10-17"
        Statement:
          - { Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }
      Policies:
        - PolicyName: coordinator
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: !Sub ${self:custom.logGroups}-coordinator:*
              # Without this, S3 answers 403 for a key that is not there.
              - &list
                Effect: Allow
                Action: s3:ListBucket
                Resource: !Sub ${self:custom.bucketArn}
              # A request may put its output in any folder of its own.
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
                Resource: !Sub ${self:custom.bucketArn}/*
              # So that no run can start another, or plant code.
              - Effect: Deny
                Action: [s3:PutObject, s3:DeleteObject]
                Resource:
                  - !Sub ${self:custom.bucketArn}/input/*
                  - !Sub ${self:custom.bucketArn}/jobs/*
                  - !Sub ${self:custom.bucketArn}/triggers/*
                  - !Sub ${self:custom.bucketArn}/requests/*.json
                  - !Sub ${self:custom.bucketArn}/requests/*.JSON

  MapperRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: *lambda
      Policies:
        - PolicyName: mapper
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: !Sub ${self:custom.logGroups}-mapper:*
              - *list
              - Effect: Allow
                Action: s3:GetObject
                Resource: !Sub ${self:custom.bucketArn}/*
              - Effect: Allow
                Action: [s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
                Resource:
                  - !Sub ${self:custom.bucketArn}/runs/*
                  - !Sub ${self:custom.bucketArn}/scratch/*

  ReducerRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: *lambda
      Policies:
        - PolicyName: reducer
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: !Sub ${self:custom.logGroups}-reducer:*
              - *list
              - Effect: Allow
                Action: s3:GetObject
                Resource:
                  - !Sub ${self:custom.bucketArn}/jobs/*
                  - !Sub ${self:custom.bucketArn}/runs/*
                  - !Sub ${self:custom.bucketArn}/scratch/*
              - Effect: Allow
                Action: [s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
                Resource:
                  - !Sub ${self:custom.bucketArn}/runs/*
                  - !Sub ${self:custom.bucketArn}/scratch/*

  TriggerRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: *lambda
      Policies:
        - PolicyName: trigger
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: !Sub ${self:custom.logGroups}-trigger:*
              - *list
              - Effect: Allow
                Action: s3:GetObject
                Resource:
                  - !Sub ${self:custom.bucketArn}/input/*
                  - !Sub ${self:custom.bucketArn}/requests/*
                  - !Sub ${self:custom.bucketArn}/triggers/*
              - Effect: Allow
                Action: s3:PutObject
                Resource:
                  - !Sub ${self:custom.bucketArn}/triggers/*
                  - !Sub ${self:custom.bucketArn}/requests/*.error.txt
                  - !Sub ${self:custom.bucketArn}/output/*/_STATUS.txt
              - Effect: Allow
                Action: s3:DeleteObject
                Resource: !Sub ${self:custom.bucketArn}/requests/*.error.txt
              - Effect: Allow
                Action: states:StartExecution
                Resource:
                  - !Sub ${self:custom.states}:stateMachine:pintail-${sls:stage}
                  - !Sub ${self:custom.states}:stateMachine:pintail-${sls:stage}_uploads
              - Effect: Allow
                Action: states:DescribeExecution
                Resource:
                  - !Sub ${self:custom.states}:execution:pintail-${sls:stage}:*
                  - !Sub ${self:custom.states}:execution:pintail-${sls:stage}_uploads:*
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: !GetAtt FailedTriggers.Arn
