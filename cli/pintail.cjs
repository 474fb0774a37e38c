#!/usr/bin/env node

// This file is CommonJS because loading an ES module starts libuv's pool, whose size is then fixed.
// Every task's query runs on that pool, which has four threads unless it is told otherwise.
const { existsSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');

process.env.UV_THREADPOOL_SIZE ||= String(2 * Math.max(availableParallelism(), 16) + 4);
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
require('node:module').enableCompileCache?.();

async function start() {
  // Only a clone has the build script. There the command always runs the sources as they are now.
  if (existsSync(join(__dirname, 'build'))) {
    if (require('./build/stale.cjs').isStale()) await (await import('./build/bundle.mjs')).bundle();
  } else if (!existsSync(join(__dirname, '../dist'))) {
    throw new Error('it was installed from git without its `prepare` script. Allow that script, or install a tarball.');
  }
  require('../dist/start.cjs');
}

start().catch((error) => {
  console.error(`pintail could not start: ${error.message}`);
  process.exitCode = 1;
});
