import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';

/** Any port will do, since a tunnel may forward the server to another. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?$/i;

/** Plotly writes style elements, and makes its PNG files through data and blob images. */
export const CONTENT_POLICY =
  "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'";

const HEADERS = {
  'content-security-policy': `${CONTENT_POLICY}; script-src 'self'; connect-src 'self'; frame-ancestors 'none'`,
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

/** Listening on loopback is not enough: any site that the user has open can make the browser send requests here. */
export const guard: MiddlewareHandler = async (context, next) => {
  for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
  const { host = '', origin, 'sec-fetch-site': site = 'none', 'content-type': type = '' } = context.req.header();
  // Against DNS rebinding: a site's name may resolve to this machine, and only the Host header shows it.
  if (!LOOPBACK_HOST.test(host)) refuse(403, 'Open these pages at localhost or 127.0.0.1.');
  // Another site may link to the front page, which holds no data.
  const fromElsewhere = site !== 'none' && site !== 'same-origin' && context.req.path !== '/';
  if (fromElsewhere || (origin !== undefined && origin !== `http://${host.toLowerCase()}`)) {
    refuse(403, 'Requests from other sites are refused.');
  }
  // Against CSRF: a form cannot send this content type, and another site's script would need a CORS preflight.
  if (!['GET', 'HEAD'].includes(context.req.method) && !/^application\/json\s*(;|$)/i.test(type)) {
    refuse(415, 'Send application/json.');
  }
  await next();
};

function refuse(status: 403 | 415, message: string): never {
  throw new HTTPException(status, { message });
}
