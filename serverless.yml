service: pintail
frameworkVersion: "4"
configValidationMode: error

# Adds the functions, the bucket and the state machines, for the jobs and triggers of pintail.config.ts.
plugins:
  - pintail/serverless

provider:
  name: aws
  region: ${env:AWS_REGION, env:AWS_DEFAULT_REGION, 'us-east-1'}

# docs/aws.md lists them all. Change one with `--param memory=4096`, or for good here, by stage.
params:
  default:
    memory: 2048 # MB
    concurrency: 8 # a new account may run 10 functions at once
