import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { downloadAemet } from '../../studies/aemet/download/aemet.ts';
import { createAemetApi } from '../../studies/aemet/download/aemet-api.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';
import { KEY, startAemet } from './aemet-server.ts';
import { pick, study } from './support.ts';

const station = { indicativo: '0076', nombre: 'PEÑA; "ALTA"', provincia: 'BALEARES' };
const others = Array.from({ length: 30 }, (_, n) => ({ indicativo: `X${n}`, nombre: 'OTRA', provincia: 'SORIA' }));
const day = (fecha, tmax = '20,0') => ({ ...station, fecha, tmax });
const DATA = {
  stations: [station, ...others],
  daily: [
    day('2020-01-01'),
    ...['2020-08-30', '2020-08-31', '2020-09-01', '2020-09-02'].map((fecha) => day(fecha, '41,0')),
    day('2020-12-31'),
    day('2021-02-01'),
  ],
  monthly: ['2017-1', '2020-8', '2020-13'].map((fecha) => ({ fecha, indicativo: '0076', ta_max: '41.0(30)' })),
};

/** Downloads from the stand-in, noting each wait in place of waiting. */
function downloader(server, key = KEY) {
  const [out, waits, said] = [tempFolder(), [], []];
  const say = (line) => said.push(line);
  const api = createAemetApi({ key, url: server.url, rate: 40, say, sleep: async (ms) => void waits.push(ms) });
  const usual = { out, from: 2020, to: 2021, stations: ['0076'], series: ['daily'], today: '2023-01-01', say };
  return { out, waits, said, download: (changes) => downloadAemet(api, { ...usual, ...changes }) };
}

const read = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const askedFor = ({ requests }) => requests.splice(0).flatMap(({ url }) => /fechaini\/(.{10})/.exec(url)?.[1] ?? []);

test('the command writes files that the jobs read, and sends the key only where it is needed', async () => {
  const [server, out] = [await startAemet(DATA), tempFolder()];
  const env = { AEMET_API_KEY: `${KEY}\n`, AEMET_API_URL: server.url };
  const flags = ['--from', '2017', '--to', '2021', '--out', out, '--rate', '60000'];
  const { status, stdout, stderr } = await pintail(['download', 'aemet', ...flags], { env });
  expect(status, stderr).toBe(0);
  expect(readdirSync(join(out, 'daily'))).toEqual(['0076-2020.json', '0076-2021.json']);
  expect(read(out, 'daily/0076-2020.json')).toEqual(DATA.daily.slice(0, 6));
  expect(read(out, 'monthly/0076-2020.json')).toEqual(DATA.monthly.slice(1));
  expect(stdout + stderr + server.requests.map(({ url }) => url)).not.toContain('secret');
  for (const { url, key } of server.requests) expect(key).toBe(url.includes('/api/') ? KEY : undefined);

  const inputs = { daily: join(out, 'daily'), stations: join(out, 'aemetID.csv') };
  const { waves } = await study('aemet-heat-waves', { inputs });
  expect(pick(waves, 'station', 'place', 'province', 'days')).toEqual([['0076', 'PEÑA; "ALTA"', 'ILLES BALEARS', 4]]);
});

test('requests are spaced, and a limit, a server error, an expired link and cut data are waited out', async () => {
  const server = await startAemet(DATA);
  const faults = [
    ['/api/', 429, '{"estado":429,"descripcion":"Límite de peticiones"}'],
    ['/api/', 502, '<html>'],
    ['/sh/', 200, '{"estado":404,"descripcion":"datos expirados"}'],
    ['/sh/', 200, '[{"indicativo":'],
  ];
  server.fault = ({ url }, response) => {
    if (!faults[0] || !url.includes(faults[0][0])) return false;
    const [, status, body] = faults.shift();
    return response.writeHead(status).end(body);
  };
  const { download, waits } = downloader(server);
  expect(await download()).toEqual({ written: 2, empty: 0, kept: 0 });
  expect(waits.filter((ms) => ms > 1500)).toEqual([60_000, 4000, 8000, 16_000]);
  expect(waits.filter((ms) => ms <= 1500)).toHaveLength(server.requests.length - 1);
});

test("AEMET's own headers are heeded: a status with no body, and a quota that is nearly used up", async () => {
  const server = await startAemet(DATA);
  const faults = [
    { aemet_estado: '429' },
    { aemet_estado: '404 Not Found', aemet_mensaje: 'No hay datos que satisfagan esos criterios' },
  ];
  server.fault = ({ url }, response) => {
    if (url.includes('2020-05-01')) response.setHeader('Remaining-request-endpoint', '1');
    else if (url.includes('/api/')) response.setHeader('Remaining-request-endpoint', '39');
    return url.includes('2020-01-01') && response.writeHead(200, faults.shift()).end();
  };
  const { download, waits, out } = downloader(server);
  await download({ to: 2020 });
  expect(read(out, 'daily/0076-2020.json')).toEqual(DATA.daily.slice(1, 6));
  expect(waits.filter((ms) => ms > 1500)).toEqual([60_000, expect.toSatisfy((ms) => ms > 30_000)]);
});

test('a download that failed leaves no partial year, and resumes where it stopped', async () => {
  const server = await startAemet(DATA);
  const { download, out } = downloader(server);
  server.fault = ({ url, socket }) => url.includes('2021-05-01') && socket.destroy();
  await expect(download({ from: 2019 })).rejects.toThrow(/2021-05-01.*\n.*resume/);
  expect(readdirSync(join(out, 'daily'))).toEqual(['0076-2020.json']);

  server.fault = () => false;
  askedFor(server);
  expect(await download({ from: 2019 })).toEqual({ written: 1, empty: 0, kept: 2 });
  expect(askedFor(server)).toEqual(['2021-01-01', '2021-05-01', '2021-09-01']);

  rmSync(join(out, 'daily/0076-2020.json'));
  expect(await download({ from: 2019 })).toEqual({ written: 1, empty: 0, kept: 2 });
});

test('a year that was not over is fetched again on a later day', async () => {
  const { download, out } = downloader(await startAemet(DATA));
  await download({ to: 2020, today: '2020-08-30' });
  expect(read(out, 'daily/0076-2020.json')).toHaveLength(2);
  expect(await download({ to: 2020, today: '2020-08-30' })).toMatchObject({ kept: 1 });
  await download({ to: 2020, today: '2021-03-01' });
  expect(read(out, 'daily/0076-2020.json')).toHaveLength(6);
  expect(await download({ to: 2020 })).toMatchObject({ kept: 1 });
});

test('a 404 that does not say "no data" is an error, and not an empty year', async () => {
  const server = await startAemet(DATA);
  const body = '{"estado":404,"descripcion":"El rango de fechas no puede ser superior a 15 días"}';
  server.fault = ({ url }, response) => url.includes('diarios') && response.end(body);
  await expect(downloader(server).download()).rejects.toThrow(/15 días/);
});

test('a redirect, or a link to another server, is not followed', async () => {
  const [server, other] = [await startAemet(DATA), await startAemet(DATA)];
  server.fault = (_, response) => response.writeHead(302, { location: `${other.url}/sh/0` }).end();
  await expect(downloader(server).download()).rejects.toThrow(/status 302/);
  server.fault = (_, response) => response.end(JSON.stringify({ estado: 200, datos: `${other.url}/sh/0` }));
  await expect(downloader(server).download()).rejects.toThrow(/another server/);
  expect(other.requests).toEqual([]);
});

test('a bad key or station is named at once, and the key is never shown', async () => {
  const server = await startAemet(DATA);
  await expect(downloader(server, 'wrong-secret').download()).rejects.toThrow(
    /refused, status 401 \(API key inválida: <key>\)/,
  );
  expect(server.requests).toHaveLength(1);
  expect(() => downloader(server, '')).toThrow(/Set AEMET_API_KEY/);
  expect(() => downloader(server, 'a\nsecret')).toThrow(
    /^AEMET_API_KEY holds a space or a character that no key has.$/,
  );
  await expect(downloader(server).download({ stations: ['76'] })).rejects.toThrow(/no station "76"/);
});
