// `pintail/serverless`. The framework needs a class and its hooks at once, and the plugin itself is an ES module.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

async function load(serverless) {
  // Only a clone has the build script. There a deploy always uses the sources as they are now.
  if (existsSync(join(__dirname, 'build')) && require('./build/stale.cjs').isStale()) {
    await (await import('./build/bundle.mjs')).bundle();
  }
  return (await import('../dist/serverless.js')).createPlugin(serverless);
}

module.exports = class Pintail {
  constructor(serverless) {
    let plugin;
    const call = (method) => async () => {
      try {
        plugin ??= await load(serverless);
        await plugin[method]();
      } catch (error) {
        // The framework shows its own kind of error without a stack trace.
        throw new serverless.classes.Error(error.message);
      }
    };
    this.hooks = {
      initialize: call('addFunctions'),
      'before:package:createDeploymentArtifacts': call('package'),
      'before:deploy:function:packageFunction': call('package'),
      // Before the merge, so that `resources.extensions` can change what Pintail adds.
      'before:aws:package:finalize:mergeCustomProviderResources': call('addResources'),
    };
  }
};
