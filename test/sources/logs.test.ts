import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { alb, BROWSER, s3 } from './samples.ts';
import { read } from './support.ts';

const pick = (files, columns, options = {}) => read(files, options, { columns, splitSize: 250 });

test('an ALB log has its columns, whatever their number and whatever the user agent holds', async () => {
  const files = {
    'a.log': `${alb()}\n${alb('-', BROWSER)}\n`,
    'b.log.gz': gzipSync(`${alb('404', 'say \\"hi\\" ')} TID_1 "-" "-" "-" future "field"`),
  };
  const { rows, types, source } = await pick(files, ['time', 'elb_status_code', 'user_agent', 'conn_trace_id']);
  expect(rows).toEqual([
    ['2024-01-01 00:00:01.186641+00', '200', 'curl/8.0', null],
    ['2024-01-01 00:00:01.186641+00', null, BROWSER, null],
    ['2024-01-01 00:00:01.186641+00', '404', 'say "hi" ', 'TID_1'],
  ]);
  expect(types).toMatchObject({ elb_status_code: 'BIGINT', target_processing_time: 'DOUBLE' });
  expect(source.guesses[0]).toMatch(/read as Application Load Balancer access log/);
});

test('an S3 access log keeps its fields apart around quotes that are not escaped', async () => {
  const agents = ['"quoted"', 'a "b" c', '5"x', 'ends\\'];
  const content = [s3('-'), ...agents.map((agent) => s3('9', agent))].join('\r\n');
  const { rows } = await pick(content, ['time', 'key', 'bytes_sent', 'user_agent', 'tls_version']);
  const row = (bytes, agent) => ['2019-02-06 00:00:38+00', '007', bytes, agent, 'TLSv1.2'];
  expect(rows).toEqual([row(null, 'S3Console/0.4'), ...agents.map((agent) => row('9', agent))]);
  await expect(read(`${s3()}\nnot a record\n`)).rejects.toThrow(/line 2: the row has 3 fields/);
});

test.each([
  [
    'a Classic Load Balancer',
    '2015-05-13T23:39:43.945958Z lb 192.0.2.9:2817 10.0.0.1:80 0.0010 0.00002 0.00003 - - 57 502 "- - - " "-" - -',
    { backend: '10.0.0.1:80', elb_status_code: null, sent_bytes: '502', request: '- - - ' },
  ],
  [
    'a Network Load Balancer',
    'tls 2.0 2020-04-01T08:51:42 net/lb/c6e7 g3d4 [2001:db8::1]:51341 10.0.0.1:443 5 2 98 246 - arn:aws:acm:x - ECDHE tlsv12 - lb.example.com h2 h2 "h2","http/1.1" 2020-04-01T08:51:20',
    { client: '[2001:db8::1]:51341', sent_bytes: '246', alpn_client_preference_list: '"h2","http/1.1"' },
  ],
  [
    'a flow log with its own fields',
    'account-id srcaddr bytes log-status\n012345678901 10.0.0.1 - NODATA\naccount-id srcaddr bytes log-status\n',
    { 'account-id': '012345678901', bytes: null, 'log-status': 'NODATA' },
  ],
  [
    'a flow log with no header',
    '2 123456789010 eni-1235b 172.31.16.139 172.31.16.21 20641 22 6 20 4249 1418530010 1418530070 ACCEPT OK',
    { dstport: '22', bytes: '4249', action: 'ACCEPT' },
  ],
  [
    'CloudFront',
    '#Version: 1.0\n#Fields: date time sc-status cs(User-Agent) cs-uri-query\n2024-01-01\t00:00:01\t000\t"a,b\t-\n#Version: 1.0\n',
    { date: '2024-01-01', 'sc-status': '0', 'cs(User-Agent)': '"a,b', 'cs-uri-query': null },
  ],
])('the one record of %s', async (_, content, record) => {
  expect((await pick(content, Object.keys(record))).rows).toEqual([Object.values(record)]);
});

test('CloudFront files that were joined must have the same fields', async () => {
  await expect(read('#Fields: a b\n1\t2\n#Fields: b a\n2\t1\n')).rejects.toThrow(/line 3: a second header changes/);
});

test.each([
  [
    ['o b [01/Jan/2024:00:00:01 +0000] 192.0.2.1 "GET /a HTTP/1.1" 200'],
    ['p b [01/Jan/2024:00:00:02 +0000] "a, b" 404'],
  ],
  [['Jan  1 00:00:01 host sshd: up', 'Jan  1 00:00:02 host x: a, b', 'Jan  1 00:00:03 host x: c, d'], ['"']],
  [['GET /a 200', 'GET /b 404'], ['PUT /c 200']],
])('a log of no known format loses no line: %j', async (first, second) => {
  const { rows } = await read({ a: first.join('\n'), b: second.join('\n') }, {}, { splitSize: 40 });
  expect(rows.flat()).toEqual([...first, ...second]);
});

test('a pattern splits any log, and a line that it does not match is a bad row', async () => {
  const pattern = String.raw`\[(?<level>\w+)\] (?:é+ )?(?<ms>[-(\d]+)(?: ms: (.*))?`;
  const content = '[INFO] éé 12 ms: "naïve", (x)\r\n\n[WARN] -\n';
  const { types, rows } = await read(content, { pattern }, { splitSize: 20 });
  expect(types).toEqual({ level: 'VARCHAR', ms: 'BIGINT', column2: 'VARCHAR' });
  expect(rows).toEqual([
    ['INFO', '12', '"naïve", (x)'],
    ['WARN', null, null],
  ]);
  await expect(read(`${content}oops\n`, { pattern })).rejects.toThrow(/line 4: the line does not match the pattern/);
  expect((await read(`oops\n${content}`, { pattern, badRows: 'skip' })).bad).toMatchObject([{ line: 1, row: 'oops' }]);
});

test.each([
  [{ pattern: '(a' }, /not a regular expression/],
  [{ pattern: String.raw`(\p{Alpha})` }, /not a regular expression/],
  [{ pattern: '(a)', columns: 'x,y' }, /each of its 2 columns, and has 1/],
])('refuses %j', async (options, message) => {
  await expect(read('a\n', options)).rejects.toThrow(message);
});
