import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { dataPath } from '../support/data.ts';

const WEATHER = 'DewPointCelsius,DryBulbCelsius,RelativeHumidity,Visibility,WetBulbCelsius,WindDirection,WindSpeed';

/** Each file, its features, and the sum of squared distances of Spark's own five clusters. */
export const SPARK_CLUSTERINGS = [
  ['clustered_data_5.csv', WEATHER, 548_861.39],
  ['clustered_data_5_location.csv', `${WEATHER},Latitude,Longitude,StationHeight`, 29_858_207.95],
];

/** From the labels alone. */
export function inertiaOf(rows, features) {
  let total = 0;
  for (const cluster of new Set(rows.map((row) => row.cluster))) {
    for (const feature of features.split(',')) {
      const values = rows.filter((row) => row.cluster === cluster).map((row) => row[feature]);
      const mean = values.reduce((a, b) => a + b) / values.length;
      total += values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    }
  }
  return total;
}

export function expectSparksPlanets(rows) {
  const folder = dataPath('exoplanets/spark-output');
  const text = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, 'utf8'));
  const spark = new Map([...text.join('\n').matchAll(/\((.*),(.*)\)/g)].map(([, name, esi]) => [name, Number(esi)]));
  expect(spark.size).toBe(85);
  expect(rows.map(({ name }) => name).sort()).toEqual([...spark.keys()].sort());
  for (const { name, esi } of rows) expect(esi).toBeCloseTo(spark.get(name), 9);
}
