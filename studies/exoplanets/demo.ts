import type { Demo } from 'pintail/study';

const STARS = 900;

const PREAMBLE = `# Synthetic data, in the layout of the NASA Exoplanet Archive. None of these planets exists.
#
# COLUMN pl_name:        Planet Name
# COLUMN pl_radj:        Planet Radius [Jupiter Radius]
# COLUMN pl_insol:       Insolation Flux [Earth Flux]
#
pl_name,hostname,pl_refname,pl_radj,pl_insol,releasedate
`;

/** Each planet is measured a few times, and some measurements lack a value. */
function planets(random: () => number): string {
  const between = (low: number, high: number): number => low * (high / low) ** random();
  const measured = (value: number): string => (random() < 0.15 ? '' : (value * between(0.85, 1.15)).toFixed(3));
  const rows = Array.from({ length: STARS }, (_, index) => `Synthetic-${index + 1}`).flatMap((star) =>
    ['b', 'c', 'd'].slice(0, 1 + Math.floor(random() * 3)).flatMap((letter) => {
      const [radius, flux] = [between(0.06, 1.6), between(0.1, 3000)];
      return Array.from({ length: 1 + Math.floor(random() * 4) }, (_, paper) => {
        const released = `${2014 + Math.floor(random() * 9)}-05-14`;
        return `${star} ${letter},${star},Survey #${paper + 1},${measured(radius)},${measured(flux)},${released}\n`;
      });
    }),
  );
  return PREAMBLE + rows.join('');
}

export default {
  files: (random) => ({ 'planets.csv': planets(random) }),
  runs: [{ job: 'exoplanet-esi', inputs: { planets: 'planets.csv' }, show: 'planets' }],
} satisfies Demo;
