import type { TriggerDefinition } from 'pintail';

/** An upload below `input/<dataset>/` in the stack's bucket runs these jobs in order, into `output/<dataset>/<job>/`. */
function dataset(name: string, jobs: Record<string, Record<string, string>>): Record<string, TriggerDefinition> {
  const folder = `stack://input/${name}/`;
  const steps = Object.entries(jobs).map(([job, paths]) => {
    const inputs = Object.entries(paths).map(([input, path]) => [input, path.includes('://') ? path : folder + path]);
    return { job, inputs: Object.fromEntries(inputs), out: `stack://output/${name}/${job}` };
  });
  return { [name]: { on: { upload: folder }, steps } };
}

export const triggers: Record<string, TriggerDefinition> = {
  ...dataset('aemet', {
    'aemet-heat-waves': { daily: 'daily/', stations: 'aemetID.csv' },
    'aemet-hottest-year': { monthly: 'monthly/' },
  }),
  ...dataset('exoplanets', { 'exoplanet-esi': { planets: '*.csv*' } }),
  ...dataset('f1', {
    'f1-driver-teams': { f1: '' },
    'f1-dominant-constructors': { f1: '' },
    'f1-best-seasons': { f1: '' },
  }),
  ...dataset('ghcn', { 'ghcn-warehouse': { readings: '**/*.csv*', countries: 'ghcnd-countries.txt' } }),
  ...dataset('qclcd', {
    'qclcd-clean': { hourly: '**/*hourly.txt*', stations: '**/*station.txt*' },
    'qclcd-clusters': { hourly: 'stack://output/qclcd/qclcd-clean/hourly/' },
  }),
  ...dataset('lcd', { 'qclcd-clean': { hourly: '' } }),
};
