// CommonJS, since every command in a clone asks this first, and Node's loader of ES modules is slow to start.
const { existsSync, readFileSync, statSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '../..');

/** The modification time of each source at the last build. */
const STAMP = join(root, 'dist', '.sources.json');

function changedAt(path) {
  return statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs;
}

function isStale() {
  if (!existsSync(STAMP)) return true;
  return Object.entries(JSON.parse(readFileSync(STAMP, 'utf8'))).some(([path, time]) => changedAt(path) !== time);
}

module.exports = { STAMP, changedAt, isStale };
