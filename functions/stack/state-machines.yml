# plugin.js fills in each definition from statemachines/, so that the framework's variables cannot alter it.
Resources:
  Pipeline:
    Type: AWS::StepFunctions::StateMachine
    Properties:
      StateMachineName: pintail-${sls:stage}
      RoleArn: !GetAtt PipelineRole.Arn
      DefinitionSubstitutions:
        Coordinator: !GetAtt CoordinatorLambdaFunction.Arn
        FunctionPrefix: pintail-${sls:stage}-
        LambdaInvoke: !Sub arn:${AWS::Partition}:states:::lambda:invoke

  PipelineRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: &states
        Version: "2012-10-17"
        Statement:
          - { Effect: Allow, Principal: { Service: states.amazonaws.com }, Action: sts:AssumeRole }
      Policies:
        - PolicyName: pipeline
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: lambda:InvokeFunction
                Resource:
                  - !GetAtt CoordinatorLambdaFunction.Arn
                  - !GetAtt MapperLambdaFunction.Arn
                  - !GetAtt ReducerLambdaFunction.Arn
              # A Distributed Map runs each batch of tasks as a child execution.
              - Effect: Allow
                Action: states:StartExecution
                Resource: !Sub ${self:custom.states}:stateMachine:pintail-${sls:stage}
              - Effect: Allow
                Action: [states:DescribeExecution, states:StopExecution]
                Resource:
                  - !Sub ${self:custom.states}:execution:pintail-${sls:stage}:*
                  - !Sub ${self:custom.states}:execution:pintail-${sls:stage}/*

  Uploads:
    Type: AWS::StepFunctions::StateMachine
    Properties:
      StateMachineName: pintail-${sls:stage}_uploads
      RoleArn: !GetAtt UploadsRole.Arn
      DefinitionSubstitutions:
        Trigger: !GetAtt TriggerLambdaFunction.Arn

  UploadsRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument: *states
      Policies:
        - PolicyName: uploads
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - { Effect: Allow, Action: lambda:InvokeFunction, Resource: !GetAtt TriggerLambdaFunction.Arn }

Outputs:
  StateMachineArn:
    Value: !GetAtt Pipeline.Arn
