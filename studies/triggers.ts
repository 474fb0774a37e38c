import type { UploadTriggers } from '../functions/triggers/table.ts';

/**
 * What runs when files are uploaded below `input/<dataset>/` in the stack's bucket. A data set's jobs run one after
 * another, each into `output/<dataset>/<job>/`. An input is a file, folder or glob below `input/<dataset>/`.
 */
export const triggers: UploadTriggers = {
  aemet: [
    { job: 'aemet-heat-waves', inputs: { daily: 'daily/', stations: 'aemetID.csv' } },
    { job: 'aemet-hottest-year', inputs: { monthly: 'monthly/' } },
  ],
  exoplanets: [{ job: 'exoplanet-esi', inputs: { planets: '*.csv*' } }],
  f1: [
    { job: 'f1-driver-teams', inputs: { f1: '' } },
    { job: 'f1-dominant-constructors', inputs: { f1: '' } },
    { job: 'f1-best-seasons', inputs: { f1: '' } },
  ],
  ghcn: [{ job: 'ghcn-warehouse', inputs: { readings: '**/*.csv*', countries: 'ghcnd-countries.txt' } }],
  qclcd: [
    { job: 'qclcd-clean', inputs: { hourly: '**/*hourly.txt*', stations: '**/*station.txt*' } },
    { job: 'qclcd-clusters', inputs: { hourly: { job: 'qclcd-clean', table: 'hourly' } } },
  ],
  lcd: [{ job: 'qclcd-clean', inputs: { hourly: '' } }],
};
