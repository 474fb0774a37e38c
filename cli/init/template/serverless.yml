service: SERVICE

# Adds Pintail's functions, bucket and state machines. Your own `functions` and `resources` can go in this file too.
plugins:
  - pintail/serverless

provider:
  name: aws
  region: ${env:AWS_REGION, env:AWS_DEFAULT_REGION, 'us-east-1'}

# node_modules/pintail/docs/aws.md lists them all.
params:
  default:
    memory: 2048 # MB for each task
    concurrency: 8 # tasks at once; a new account may run 10 functions
