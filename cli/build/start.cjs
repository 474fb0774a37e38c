/**
 * Copied to dist/, where it runs main.js with V8's code cache. Compiling takes about a third of a short command's time,
 * and before version 22 Node caches no code, and for ES modules offers no way to. Where dist/ cannot be written, the
 * script is simply compiled each time.
 */
const { isAscii } = require('node:buffer');
const { readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');
const { isMainThread } = require('node:worker_threads');

const filename = join(__dirname, 'main.js');
const cacheFile = join(__dirname, '.code-cache');
const text = readFileSync(filename);
const source = text.toString(isAscii(text) ? 'latin1' : 'utf8');
// V8 checks little more than the source's length. The script's first line is a digest of the rest.
const version = `${source.slice(0, source.indexOf('\n'))} ${process.version} ${process.arch}`;

/** A line of JSON, and then V8's data. It holds only the functions that `commands` have called so far. */
function readCache() {
  try {
    const bytes = readFileSync(cacheFile);
    const end = bytes.indexOf('\n');
    const header = JSON.parse(bytes.subarray(0, end).toString());
    return header.version === version ? { commands: header.commands, data: bytes.subarray(end + 1) } : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(commands) {
  const draft = `${cacheFile}.${process.pid}`;
  try {
    writeFileSync(draft, `${JSON.stringify({ version, commands })}\n`);
    writeFileSync(draft, script.createCachedData(), { flag: 'a' });
    renameSync(draft, cacheFile);
  } catch {
    rmSync(draft, { force: true });
  }
}

const cache = readCache();
const script = new Script(source, { filename, cachedData: cache?.data });
const cached = cache && !script.cachedDataRejected ? cache.commands : [];
const [command = '', ...words] = process.argv.slice(2);
if (isMainThread && !cached.includes(command) && !words.some((word) => word === '--help' || word === '-h')) {
  process.once('exit', (status) => status === 0 && writeCache([...cached, command]));
}
script.runInThisContext()(require, pathToFileURL(filename).href, (specifier) => import(specifier));
