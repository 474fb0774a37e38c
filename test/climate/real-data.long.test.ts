import { beforeAll, expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { sampleEvent } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { fallbacks } from './files.ts';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const known = (rows, column) => rows.map((row) => row[column]).filter((value) => value !== null);

describeWithData('January 2013, through the sample events', () => {
  const output = tempFolder();
  let clean, hourly;

  function runSample(job, tuning) {
    const text = JSON.stringify(sampleEvent(job, 'b'));
    const local = text.replaceAll('s3://b/input', dataPath()).replaceAll('s3://b/output', output);
    return runJob(job, { ...JSON.parse(local), partitions: 3, ...tuning });
  }

  function expectSpread({ record }) {
    expect(fallbacks(record)).toEqual([]);
    const scans = record.stages.filter(({ reads }) => reads.some(({ input }) => input === 'hourly'));
    expect(Math.min(...scans.map(({ tasks }) => tasks))).toBeGreaterThan(1);
  }

  beforeAll(async () => {
    clean = await runSample('qclcd-clean', { splitSize: '4MB' });
    hourly = await clean.rows('hourly');
  });

  test('qclcd-clean gives the figures of the study', async () => {
    expectSpread(clean);
    expect(hourly).toHaveLength(25_174);
    expect(new Set(known(hourly, 'wban')).size).toBe(35);
    expect(known(hourly, 'dry_bulb')).toHaveLength(25_032);
    expect(mean(known(hourly, 'dry_bulb'))).toBeCloseTo(0.013625, 6);
    // As in the study's own list, 2013stationM.csv.
    expect(await clean.rows('stations')).toContainEqual(
      expect.objectContaining({ wban: '03011', name: 'TELLURIDE', height: expect.closeTo(2766.97, 2), time_zone: -7 }),
    );
  });

  test('qclcd-series is the mean of its stations', async () => {
    const run = await runSample('qclcd-series', { splitSize: '50KB', params: { wbans: ['03011', '03061'] } });
    expectSpread(run);
    const chosen = hourly.filter(({ wban }) => wban === '03011' || wban === '03061');
    const expected = [...new Set(known(chosen, 'time'))].sort().map((time) => {
      const values = known(
        chosen.filter((row) => row.time === time),
        'dry_bulb',
      );
      return { time, dry_bulb: values.length > 0 ? expect.closeTo(mean(values), 6) : null };
    });
    expect(await run.rows('series')).toMatchObject(expected);
  });

  test('qclcd-clusters puts each station that has the features by its nearest standardised centre', async () => {
    const run = await runSample('qclcd-clusters', { splitSize: '50KB' });
    expectSpread(run);
    const [clusters, centers] = [await run.rows('clusters'), await run.rows('centers')];
    const needed = ['dew_point', 'dry_bulb', 'wet_bulb', 'humidity', 'visibility', 'wind_speed', 'wind_direction'];
    const complete = hourly.filter((row) => needed.every((name) => row[name] !== null));
    expect(known(clusters, 'wban')).toEqual([...new Set(known(complete, 'wban'))]);
    expect(centers).toHaveLength(5);

    const features = Object.keys(centers[0]).filter((name) => name !== 'cluster' && name !== 'size');
    const variance = (values) => mean(values.map((value) => (value - mean(values)) ** 2));
    const distance = (a, b) => mean(features.map((name) => (a[name] - b[name]) ** 2 / variance(known(clusters, name))));
    const nearest = (station) => centers.toSorted((a, b) => distance(station, a) - distance(station, b))[0].cluster;
    expect(known(clusters, 'cluster')).toEqual(clusters.map(nearest));
  });
});

describeWithData("today's LCD files", () => {
  test('all three layouts are read together', async () => {
    const { record, rows } = await runJob('qclcd-clean', { inputs: { hourly: dataPath('lcd') }, partitions: 2 });
    expect(fallbacks(record)).toEqual([]);
    expect(await rows('stations')).toMatchObject([
      { wban: '13874' },
      { wban: '14939', state: 'NE', height: 362.7 },
      { wban: '94789', state: 'NY', latitude: 40.6386 },
    ]);
    const hourly = await rows('hourly');
    const during = (wban, period) => hourly.filter((row) => row.wban === wban && row.time.startsWith(period));

    // The report's own METAR text: 28008KT, T00441017 and SLP171.
    expect(during('13874', '2020-01-01T00')).toMatchObject([
      {
        ...{ dry_bulb: expect.closeTo(4.4, 1), dew_point: expect.closeTo(-1.7, 1), wind_direction: 280 },
        ...{ wind_speed: expect.closeTo(8 * 1.852, 0), sea_level_pressure: expect.closeTo(1017.1, 0) },
      },
    ]);
    // NOAA's monthly summary in the same file gives 3.9 m/s and 974 hPa for Lincoln's January.
    expect(mean(known(during('14939', '2023-01'), 'wind_speed')) / 3.6).toBeCloseTo(3.9, 0);
    expect(mean(known(during('14939', '2023-01'), 'station_pressure'))).toBeCloseTo(974, 0);

    // Worked out from the file with Python's csv and statistics modules.
    const jfk = known(during('94789', '2013'), 'dry_bulb');
    expect([jfk.length, mean(jfk)]).toEqual([8749, expect.closeTo(12.4168, 4)]);
  });
});
