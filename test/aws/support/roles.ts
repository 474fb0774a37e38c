import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as send } from 'node:http';
import { join } from 'node:path';
import { LambdaClient, UpdateFunctionConfigurationCommand } from '@aws-sdk/client-lambda';
import { isAllowed, permissionsFor, withStrings } from '../../functions/policies.ts';
import { callOf } from '../../stores/s3-server.ts';

const FUNCTIONS = ['Coordinator', 'Mapper', 'Reducer', 'Trigger'];

/**
 * A simulator does not check IAM, so each function of the stack just deployed from `folder` is pointed at a proxy of
 * its own, which notes what its requests need. `denied()` gives what its role in the packaged template does not allow.
 */
export async function watchRoles(folder) {
  const template = withStrings(
    JSON.parse(readFileSync(join(folder, '.serverless/cloudformation-template-update-stack.json'))),
  );
  const needed = new Map(FUNCTIONS.map((name) => [name, new Map()]));
  // Real AWS checks for itself.
  for (const name of process.env.AWS_ENDPOINT_URL ? FUNCTIONS : []) {
    const { FunctionName, Environment } = template.Resources[`${name}LambdaFunction`].Properties;
    const AWS_ENDPOINT_URL = await startProxy((need) => needed.get(name).set(need.join(' '), need));
    const Variables = { ...Environment.Variables, AWS_ENDPOINT_URL };
    await new LambdaClient().send(new UpdateFunctionConfigurationCommand({ FunctionName, Environment: { Variables } }));
  }
  const roleOf = (name) => template.Resources[`${name}LambdaFunction`].Properties.Role.replace('.Arn', '');
  const all = () => FUNCTIONS.flatMap((name) => [...needed.get(name).values()].map((need) => [roleOf(name), ...need]));
  return { count: () => all().length, denied: () => all().filter((need) => !isAllowed(template, ...need)) };
}

async function startProxy(note) {
  const server = createServer(async (request, response) => {
    // A function that is killed leaves a request half sent.
    const call = await callOf(request).catch(() => undefined);
    if (!call) return;
    const { method, headers, url: path } = request;
    send(process.env.AWS_ENDPOINT_URL, { method, headers, path }, (answer) => {
      for (const need of permissionsFor(call, answer.statusCode !== 404)) note(need);
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    })
      .on('error', () => response.destroy())
      .end(call.body);
  });
  await once(server.unref().listen(0, '127.0.0.1'), 'listening');
  server.on('connection', (socket) => socket.unref());
  return `http://127.0.0.1:${server.address().port}`;
}
