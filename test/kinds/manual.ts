import { readFileSync } from 'node:fs';

/** A page's examples: the code blocks that name a file, and each command of a console block with what it prints. */
export function examplesIn(page) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  const files = [...text.matchAll(/^```\w+ (\S+)\n(.*?)^```/gms)].map(([, name, body]) => [name, body]);
  const sessions = [...text.matchAll(/^```console\n(.*?)^```/gms)].map(([, body]) => body);
  const commands = [...sessions.join('').matchAll(/^\$ pintail (.*)\n((?:[^$].*\n)*)/gm)];
  return { files: Object.fromEntries(files), commands: commands.map(([, command, printed]) => [command, printed]) };
}
