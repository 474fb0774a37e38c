import { centersOf, defineJob, kmeans, z } from 'pintail';
import { cleanedHourly, DIRECTION, measuresOf } from '../common.ts';

const WEATHER = ['dew_point', 'dry_bulb', 'wet_bulb', 'humidity', 'visibility', 'wind_speed'];
const PLACE = ['latitude', 'longitude', 'height'];

/** A part of the unit vector towards where the wind comes from. A calm has no direction, and so no length. */
const part = (trig: 'sin' | 'cos'): string =>
  `coalesce(round(${trig}(radians(${DIRECTION})), 12), if(wind_speed = 0, 0, NULL))`;

export default defineJob({
  name: 'qclcd-clusters',
  description: 'Stations grouped by their mean weather, with k-means',
  params: z.object({
    k: z.int().min(1).default(5).describe('The number of clusters'),
    location: z.boolean().default(false).describe('Also cluster on latitude, longitude and height'),
    seed: z.int().nonnegative().default(1).describe('The same seed gives the same clusters'),
    asPublished: z
      .boolean()
      .default(false)
      .describe('Leave the features unscaled and wind direction a plain number, as the study did'),
  }),
  inputs: {
    hourly: cleanedHourly,
    stations: {
      description: 'The table `stations` of qclcd-clean; needed with location=true',
      types: { wban: 'VARCHAR', latitude: 'DOUBLE', longitude: 'DOUBLE', height: 'DOUBLE' },
      optional: true,
    },
  },
  tables: ({ params: { k, location, seed, asPublished }, inputs }) => {
    if (location && !inputs.stations) throw new Error('location=true needs the input "stations".');
    const wind = asPublished
      ? { wind_direction: 'coalesce(wind_direction, if(wind_speed = 0, 0, NULL))' }
      : { wind_east: part('sin'), wind_north: part('cos') };
    const features = [...WEATHER, ...Object.keys(wind), ...(location ? PLACE : [])];
    return {
      hours: `
        SELECT wban, ${[...WEATHER, ...(location ? PLACE : [])].join(', ')},
          ${Object.entries(wind).map(([name, sql]) => `${sql} AS ${name}`)}
        FROM (SELECT wban, ${measuresOf(inputs.hourly)} FROM hourly) ${location ? 'JOIN stations USING (wban)' : ''}`,
      // Rounding keeps the order of a sum, which depends on the split, out of the clusters.
      means: `
        SELECT wban, count(*) AS hours, ${features.map((feature) => `round(avg(${feature}), 9) AS ${feature}`)}
        FROM hours WHERE ${features.map((feature) => `${feature} IS NOT NULL`).join(' AND ')}
        GROUP BY wban`,
      assigned: kmeans({ from: 'means', features, k, seed, standardize: !asPublished }),
      clusters: 'SELECT wban, cluster, * EXCLUDE (wban, cluster) FROM assigned ORDER BY wban',
      centers: centersOf('assigned'),
    };
  },
  outputs: ['clusters', 'centers'],
  charts: [
    {
      kind: 'bar',
      title: 'The mean weather of each cluster',
      table: 'centers',
      category: 'cluster',
      measures: ['dry_bulb', 'humidity', 'wind_speed', 'size'],
      labels: { dry_bulb: 'Temperature (°C)', humidity: 'Humidity (%)', wind_speed: 'Wind (km/h)', size: 'Stations' },
    },
  ],
});
