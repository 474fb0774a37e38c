Resources:
  Bucket:
    Type: AWS::S3::Bucket
    # S3 tests the notification as soon as it is set.
    DependsOn: TriggerPermission
    Properties:
      BucketName: !Sub ${self:custom.bucket}
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: { SSEAlgorithm: AES256 }
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      OwnershipControls:
        Rules: [{ ObjectOwnership: BucketOwnerEnforced }]
      LifecycleConfiguration:
        Rules:
          - { Id: scratch, Status: Enabled, Prefix: scratch/, ExpirationInDays: 7 }
          - { Id: receipts, Status: Enabled, Prefix: triggers/requests/, ExpirationInDays: 30 }
          - { Id: runs, Status: Enabled, Prefix: runs/, ExpirationInDays: "${param:runDays}" }
          - { Id: unfinished-uploads, Status: Enabled, AbortIncompleteMultipartUpload: { DaysAfterInitiation: 2 } }
      NotificationConfiguration:
        LambdaConfigurations:
          - Event: s3:ObjectCreated:*
            Function: !GetAtt TriggerLambdaFunction.Arn
            Filter:
              S3Key:
                Rules: [{ Name: prefix, Value: input/ }]
          - Event: s3:ObjectCreated:*
            Function: !GetAtt TriggerLambdaFunction.Arn
            Filter:
              S3Key:
                Rules: [{ Name: prefix, Value: requests/ }, { Name: suffix, Value: .json }]
          - Event: s3:ObjectCreated:*
            Function: !GetAtt TriggerLambdaFunction.Arn
            Filter:
              S3Key:
                Rules: [{ Name: prefix, Value: requests/ }, { Name: suffix, Value: .JSON }]

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: TlsOnly
            Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource:
              - !Sub ${self:custom.bucketArn}
              - !Sub ${self:custom.bucketArn}/*
            Condition:
              Bool: { aws:SecureTransport: "false" }

  TriggerPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !GetAtt TriggerLambdaFunction.Arn
      Action: lambda:InvokeFunction
      Principal: s3.amazonaws.com
      SourceAccount: !Ref AWS::AccountId
      SourceArn: !Sub ${self:custom.bucketArn}

Outputs:
  BucketName:
    Value: !Ref Bucket
