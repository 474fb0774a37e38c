import { styleText } from 'node:util';

const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** What could move the cursor, start an escape sequence, or reverse the text around it. */
const CONTROL = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/** Data as one line, with control characters escaped so that the terminal does not interpret them. */
export function harmless(text: string): string {
  return text.replace(CONTROL, (character) => {
    return NAMED_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

export function harmlessLines(text: string): string {
  return text.replaceAll('\t', ' ').split(/\r?\n/).map(harmless).join('\n');
}

/** A message for the user, on standard error. */
export function say(text: string): void {
  process.stderr.write(`${harmlessLines(text)}\n`);
}

/** Writes to standard output, and waits until the reader has taken it. */
export function emit(text: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => (error ? reject(error) : resolve()));
  });
}

export function emitLines(lines: readonly string[]): Promise<void> {
  return emit(`${lines.join('\n')}\n`);
}

export function emitJson(value: unknown): Promise<void> {
  return emit(`${JSON.stringify(value, null, 2)}\n`);
}

export function paint(
  style: 'bold' | 'dim' | 'red' | 'green' | 'cyan',
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

export function indent(text: string, spaces: number): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}

/** Not `toLocaleString`, whose first call loads locale data. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatElapsed(startedAt: string, endedAt: string | null): string {
  return formatDuration((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt));
}

export function formatDuration(ms: number): string {
  const seconds = Math.max(ms, 0) / 1000;
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
