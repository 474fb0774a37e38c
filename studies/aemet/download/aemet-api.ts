import { setTimeout } from 'node:timers/promises';
import { z } from 'pintail';
import { messageOf, PintailError, UsageError } from 'pintail/study';

const API_URL = 'https://opendata.aemet.es/opendata';
const ATTEMPTS = 6;
const SPARE_REQUESTS = 2;
const MINUTE_MS = 60_000;
const TIMEOUT_MS = 2 * MINUTE_MS;

export interface ApiOptions {
  readonly key: string | undefined;
  /** In place of AEMET's own address. */
  readonly url?: string;
  /** Requests a minute. */
  readonly rate: number;
  readonly say: (line: string) => void;
  readonly sleep?: (ms: number) => Promise<void>;
}

/** Gives the records at a path below `valores/climatologicos/`, or none if AEMET has no data there. */
export type AemetApi = <T>(path: string, record: z.ZodType<T>) => Promise<T[]>;

const replySchema = z.object({ estado: z.number(), descripcion: z.string().default(''), datos: z.url().optional() });

interface Reply {
  readonly status: number;
  readonly description: string;
  readonly link?: string;
  readonly body: unknown;
}

/** The API's request limit, which is counted by the minute. */
class LimitReached extends Error {}

export function createAemetApi({ rate, say, sleep = setTimeout, ...options }: ApiOptions): AemetApi {
  const key = checkKey(options.key);
  const base = checkUrl(options.url || API_URL);
  // A server may quote the key back.
  const withoutKey = (text: string): string => text.replaceAll(key, '<key>').slice(0, 300);
  let lastAt = Number.NEGATIVE_INFINITY;

  async function get(url: string, headers: Record<string, string>): Promise<Reply> {
    const wait = lastAt + MINUTE_MS / rate - performance.now();
    if (wait > 0) await sleep(wait);
    lastAt = performance.now();
    // A redirect would carry the key to wherever it leads.
    const response = await fetch(url, { headers, redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS) });
    const reply = await readReply(response);
    // A reply over the limit does not say when to come back, and can take an hour to clear. So stop short of it.
    const remaining = response.headers.get('remaining-request-endpoint');
    if (remaining !== null && /^\d+$/.test(remaining) && Number(remaining) <= SPARE_REQUESTS) {
      say(`AEMET allows ${remaining} more such requests for now. Pausing for a minute.`);
      lastAt += MINUTE_MS;
    }
    if (reply.status === 429) throw new LimitReached('the request limit was reached');
    if (reply.status >= 500) throw new Error(describe(reply));
    return reply;
  }

  /** The first reply only points to the data. */
  async function attempt<T>(path: string, record: z.ZodType<T>): Promise<T[]> {
    const first = await get(`${base}/api/valores/climatologicos/${path}`, { api_key: key, accept: 'application/json' });
    // A range that is too long is also a 404.
    if (first.status === 404 && /no hay datos/i.test(first.description)) return [];
    if (first.status === 401 || first.status === 403)
      throw new PintailError(`AEMET_API_KEY was refused, ${describe(first)}. Keys expire: AEMET gives out new ones.`);
    if (first.status !== 200) throw new PintailError(describe(first));
    if (first.link === undefined) throw new Error('the reply has no link to the data');
    const { origin } = new URL(first.link);
    if (origin !== new URL(base).origin) throw new PintailError(`the reply points to another server, ${origin}`);

    const second = await get(first.link, {});
    if (second.status !== 200) throw new Error(describe(second));
    if (!Array.isArray(second.body)) throw new Error('the data is not a complete JSON array');
    const records = z.array(record).safeParse(second.body);
    if (!records.success) throw new PintailError(`the data has an unknown form: ${z.prettifyError(records.error)}`);
    return records.data;
  }

  return async (path, record) => {
    for (let attempts = 1; ; attempts++) {
      try {
        return await attempt(path, record);
      } catch (error) {
        // `fetch` gives its reason as the cause.
        const reason = withoutKey(messageOf((error as Error).cause ?? error) || messageOf(error));
        if (error instanceof PintailError || attempts === ATTEMPTS) {
          throw new PintailError(
            `AEMET, ${path}: ${reason}\nFinished files are kept. Run the command again to resume.`,
          );
        }
        const wait = error instanceof LimitReached ? attempts * MINUTE_MS : 2 ** attempts * 1000;
        say(`AEMET: ${reason}. Trying again in ${wait / 1000} s.`);
        await sleep(wait);
      }
    }
  };
}

/** The status may be in the body, in AEMET's own headers (as `404` or `200 OK`), or only in HTTP's. */
async function readReply(response: Response): Promise<Reply> {
  const body = parseJson(await response.arrayBuffer());
  const { estado, descripcion, datos } = replySchema.safeParse(body).data ?? {};
  const inHeader = /\b\d{3}\b/.exec(response.headers.get('aemet_estado') ?? '')?.[0];
  const statuses = [estado, inHeader && Number(inHeader), response.status];
  return {
    status: statuses.find((status): status is number => Boolean(status) && status !== 200) ?? 200,
    description: descripcion || (response.headers.get('aemet_mensaje') ?? ''),
    link: datos,
    body,
  };
}

function describe({ status, description }: Reply): string {
  return `status ${status}${description ? ` (${description})` : ''}`;
}

/** The data is in ISO-8859-15 and some errors are in UTF-8, and neither always says so. */
function parseJson(bytes: ArrayBuffer): unknown {
  for (const encoding of ['utf-8', 'iso-8859-15']) {
    try {
      return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    } catch {}
  }
  return undefined;
}

function checkKey(given: string | undefined): string {
  const key = given?.trim();
  if (!key) throw new UsageError('Set AEMET_API_KEY. AEMET gives out keys free at https://opendata.aemet.es/.');
  if (!/^[!-~]+$/.test(key)) throw new UsageError('AEMET_API_KEY holds a space or a character that no key has.');
  return key;
}

function checkUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isLocal = url?.protocol === 'http:' && ['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname);
  if (!url || (url.protocol !== 'https:' && !isLocal))
    throw new UsageError('AEMET_API_URL must be an https:// address, or one on this machine.');
  return `${url.origin}${url.pathname}`.replace(/\/+$/, '');
}
