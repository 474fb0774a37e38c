import { defineJob, mapReduce, z } from 'pintail';

const EARTH_RADII_PER_JUPITER = 11.209;

/** The Earth Similarity Index: 1 for Earth's own flux and radius, and towards 0 for any other. */
function similarity(flux: number, radius: number): number {
  const unlike = (ratio: number): number => ((ratio - 1) / (ratio + 1)) ** 2;
  return 1 - Math.sqrt((unlike(flux) + unlike(radius)) / 2);
}

interface Totals {
  readonly rows: number;
  readonly esi: number;
  readonly flux: number;
  readonly radius: number;
}

function add(a: Totals, b: Totals): Totals {
  return { rows: a.rows + b.rows, esi: a.esi + b.esi, flux: a.flux + b.flux, radius: a.radius + b.radius };
}

export default defineJob({
  name: 'exoplanet-esi',
  description: 'The exoplanets that are most like Earth',
  params: z.object({
    minEsi: z.number().default(0.6).describe('Keep the planets whose index is above this'),
    releasedBy: z.iso.date().optional().describe('Use only the rows that were released by this day'),
    asPublished: z.boolean().default(false).describe('Drop each row below minEsi before averaging, as the study does'),
  }),
  inputs: {
    planets: {
      description: "the NASA Exoplanet Archive's Planetary Systems table",
      types: { pl_name: 'VARCHAR', pl_insol: 'DOUBLE', pl_radj: 'DOUBLE' },
    },
  },
  tables: ({ params: { minEsi, releasedBy, asPublished } }) => ({
    scored: mapReduce({
      from: releasedBy ? 'FROM planets WHERE CAST(releasedate AS DATE) <= CAST($releasedBy AS DATE)' : 'planets',
      reads: { pl_name: 'VARCHAR', pl_insol: 'DOUBLE', pl_radj: 'DOUBLE' },
      *map({ pl_name: name, pl_insol: flux, pl_radj: jupiters }) {
        if (name === null || flux === null || jupiters === null) return;
        const radius = jupiters * EARTH_RADII_PER_JUPITER;
        const esi = similarity(flux, radius);
        // To filter here forgets a planet's unfavourable measurements, and so flatters it.
        if (Number.isFinite(esi) && (!asPublished || esi > minEsi)) yield [name, { rows: 1, esi, flux, radius }];
      },
      combine: add,
      reduce(name, totals) {
        const { rows, esi, flux, radius } = [...totals].reduce(add);
        return { name, esi: esi / rows, flux: flux / rows, radius: radius / rows };
      },
      columns: { name: 'VARCHAR', esi: 'DOUBLE', flux: 'DOUBLE', radius: 'DOUBLE' },
    }),
    candidates: 'FROM scored WHERE esi > $minEsi ORDER BY esi DESC, name',
    planets: 'SELECT name, esi FROM candidates ORDER BY esi DESC, name',
  }),
  outputs: ['planets'],
  charts: [
    {
      kind: 'scatter',
      title: 'Earth-like planets',
      table: 'candidates',
      x: 'flux',
      y: 'radius',
      color: 'esi',
      name: 'name',
      log: ['x'],
      marks: [{ name: 'Earth', x: 1, y: 1 }],
      labels: { flux: 'Stellar flux (Earth = 1)', radius: 'Radius (Earth = 1)', esi: 'Earth Similarity Index' },
      caption: "Each point is the mean of a planet's rows. The real catalogue is the NASA Exoplanet Archive's.",
    },
  ],
});
