import { randomBytes } from 'node:crypto';
import { listAll } from '../../../shared/stores/objects.ts';
import { S3Store } from '../../../shared/stores/s3-store.ts';
import { root, serverless } from '../../support/serverless.ts';
import { watchRoles } from './roles.ts';

/** Deploys one stack for all the test files, under a stage of its own, and removes it afterwards. */
export default async function deploy({ provide }) {
  if (!process.env.AWS_ENDPOINT_URL && process.env.PINTAIL_TEST_REAL_AWS !== 'yes') {
    throw new Error(
      'These tests deploy a stack. Set AWS_ENDPOINT_URL to a simulator, or PINTAIL_TEST_REAL_AWS=yes to use your account and pay for it.',
    );
  }
  process.env.AWS_REGION ??= process.env.AWS_DEFAULT_REGION ?? 'us-east-1';
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const stage = `test-${randomBytes(3).toString('hex')}`;
  const printed = await serverless([
    'deploy',
    '--verbose',
    '--stage',
    stage,
    '--param',
    'settleSeconds=5',
    '--param',
    `readTables=${stage}`,
  ]);
  const roles = await watchRoles(root);
  const output = (name) => new RegExp(`^\\s*${name}: (\\S+)$`, 'm').exec(printed)[1];
  const bucket = output('BucketName');
  provide('stack', { stage, bucket, home: `s3://${bucket}`, stateMachineArn: output('StateMachineArn') });

  return async () => {
    const store = new S3Store();
    await store.remove((await listAll(store, `s3://${bucket}`)).map(({ uri }) => uri));
    await serverless(['remove', '--stage', stage]);
    const denied = roles.denied().map((need) => need.join(' '));
    console.log(`The functions needed ${roles.count()} permissions, and their roles lack ${denied.length}.`);
    if (denied.length === 0) return;
    // An error alone, this late, would not fail the run.
    process.exitCode = 1;
    throw new Error(`IAM would have denied:\n${denied.join('\n')}`);
  };
}
