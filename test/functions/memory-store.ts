import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { ObjectChanged, ObjectMissing } from '../../shared/stores/errors.ts';

/** The part of a store that triggers use, over a Map. `around` wraps each call, to delay it or to kill its caller. */
export function memoryStore(objects = new Map(), around = async (call) => call()) {
  const stat = (uri) => {
    const body = objects.get(uri);
    return body === undefined
      ? undefined
      : { uri, size: body.length, version: createHash('md5').update(body).digest('hex') };
  };
  async function* list(folder) {
    const prefix = folder.replace(/\/?$/, '/');
    const uris = await around(() => [...objects.keys()].filter((uri) => uri.startsWith(prefix)));
    for (const uri of uris) yield { uri, size: 1, version: '' };
  }
  return {
    localPath: () => undefined,
    list,
    // The tests' large folders have no subfolders.
    listLevel: list,
    stat: (uri) => around(() => stat(uri)),
    read: (uri, { version } = {}) =>
      around(() => {
        if (!objects.has(uri)) throw new ObjectMissing(uri);
        if (version && version !== stat(uri).version) throw new ObjectChanged(uri);
        return Readable.from([Buffer.from(objects.get(uri))]);
      }),
    write: (uri, body) => around(() => objects.set(uri, body)),
    claim: (uri, body) => around(() => !objects.has(uri) && Boolean(objects.set(uri, body))),
    remove: (uris) => around(() => uris.map((uri) => objects.delete(uri))),
  };
}
