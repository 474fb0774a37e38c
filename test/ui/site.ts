import { request } from 'node:http';
import { afterAll } from 'vitest';
import { createLocalRunner } from '../../client/local/runner.ts';
import { startServer } from '../../server/server.ts';

const servers = [];

afterAll(() => Promise.all(servers.map((server) => server.close())));

/** Serves the runs in `home` from this process. `send` can set any header, which `fetch` cannot. */
export async function serve(home, options = {}) {
  const server = await startServer({ runner: createLocalRunner({ home }), ...options }, 0);
  servers.push(server);
  const send = (path, { body, ...rest } = {}) =>
    new Promise((resolve, reject) => {
      const sent = request(server.url, { path, agent: false, ...rest }, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        const json = response.headers['content-type'] === 'application/json' ? JSON.parse(String(bytes)) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, bytes, json });
      });
      sent.on('error', reject).end(body);
    });
  return {
    url: server.url,
    send,
    get: async (path) => (await send(path)).json,
    post: (path, body = {}) =>
      send(path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }),
  };
}
