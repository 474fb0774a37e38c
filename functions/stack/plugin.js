// Plain JavaScript, as is all in this folder: the framework loads it with whichever Node deploys.
import { join } from 'node:path';
import { completeTemplate } from './template.js';
import { zipFunctions } from './zip.js';

/** Leaves room in the bucket's name for the account and the longest region. */
const STAGE = /^[a-z0-9][a-z0-9-]{0,23}$/;

/** Builds the functions as part of `serverless deploy`, and adds what YAML cannot express to the template. */
export default class PintailPlugin {
  constructor(serverless) {
    const { service, serviceDir } = serverless;

    const build = async () => {
      const stage = serverless.getProvider('aws').getStage();
      if (!STAGE.test(stage)) {
        throw new Error(
          `Stage "${stage}" names a bucket, so it must be up to 24 lower-case letters, digits or dashes.`,
        );
      }
      const entries = service.getAllFunctions().map((name) => join(serviceDir, 'functions', `${name}.ts`));
      const artifact = join('.serverless', 'pintail.zip');
      await zipFunctions(serviceDir, entries, join(serviceDir, artifact));
      service.package.artifact = artifact;
    };
    const complete = () =>
      completeTemplate(service.provider.compiledCloudFormationTemplate, serviceDir, service.custom);

    // The framework shows its own kind of error without a stack trace.
    const plainly = (hook) => () =>
      hook().catch((error) => {
        throw new serverless.classes.Error(error.message);
      });
    this.hooks = {
      'before:package:createDeploymentArtifacts': plainly(build),
      'before:deploy:function:packageFunction': plainly(build),
      'after:aws:package:finalize:mergeCustomProviderResources': plainly(complete),
    };
  }
}
