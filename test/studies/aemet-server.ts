import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

export const KEY = 'header.secret-payload.signature';

const DAILY = /\/diarios\/datos\/fechaini\/(.{10})T00:00:00UTC\/fechafin\/(.{10})T23:59:59UTC\/estacion\/([\w,]+)$/;
const MONTHLY = /\/mensualesanuales\/datos\/anioini\/(\d{4})\/aniofin\/(\d{4})\/estacion\/(\w+)$/;
const refusal = (estado, descripcion) => ({ estado, descripcion });

/**
 * A stand-in for AEMET OpenData on loopback: two steps, ISO-8859-15, errors under HTTP 200, and limits on ranges.
 * `fault(request, response)` may answer a request itself, and then returns true.
 */
export async function startAemet({ stations, daily = [], monthly = [] }) {
  const links = [];
  const api = { url: '', requests: [], fault: () => false };

  function find(path) {
    if (path.endsWith('/inventarioestaciones/todasestaciones')) return stations;
    const [, first, last, ids] = DAILY.exec(path) ?? MONTHLY.exec(path);
    const isDaily = DAILY.test(path);
    if (isDaily ? Date.parse(last) - Date.parse(first) > 180 * 86_400_000 : last - first > 2)
      return refusal(404, 'El rango de fechas no puede ser superior a 6 meses');
    if (ids.split(',').length > 25) return refusal(404, 'Demasiadas estaciones');
    const records = (isDaily ? daily : monthly).filter(({ fecha, indicativo }) => {
      const when = fecha.slice(0, first.length);
      return ids.split(',').includes(indicativo) && when >= first && when <= last;
    });
    return records.length > 0 ? records : refusal(404, 'No hay datos que satisfagan esos criterios');
  }

  function answer({ url, headers }) {
    if (url.startsWith('/opendata/sh/')) return links[url.split('/').at(-1)];
    if (headers.api_key !== KEY) return refusal(401, `API key inválida: ${headers.api_key}`);
    const found = find(url);
    if (!Array.isArray(found)) return found;
    return { estado: 200, descripcion: 'exito', datos: `${api.url}/sh/${links.push(found) - 1}` };
  }

  const server = createServer((request, response) => {
    api.requests.push({ url: request.url, key: request.headers.api_key });
    if (!api.fault(request, response)) response.end(Buffer.from(JSON.stringify(answer(request)), 'latin1'));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  api.url = `http://127.0.0.1:${server.address().port}/opendata`;
  return api;
}
