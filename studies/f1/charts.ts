import type { Chart } from 'pintail';

type Bars = Omit<Extract<Chart, { kind: 'bar' }>, 'kind'>;

/** Where the column's own name does not say enough. */
const LABELS = {
  gap_ms: 'Gap to fastest lap (ms)',
  laps_led_share: 'Share of all laps led',
  leaders: 'Drivers who led the standings',
  mean_finish: 'Mean finishing place',
  mean_finish_minus_grid: 'Mean finish minus grid (places)',
  mean_gained: 'Positions gained per race',
  mean_lost: 'Positions lost per race',
  mean_pit_stop_ms: 'Mean pit stop (ms)',
  mean_points: 'Points per race',
  podium_share: 'Share of races on the podium',
  share_of_best: 'Points per race, as a share of the best',
  winners: 'Drivers who won a race',
  year: 'Season',
};

/** Bars of any of a table's measures, highest first. */
export function bars({ labels, ...chart }: Bars): Chart {
  return { kind: 'bar', sort: 'descending', ...chart, labels: { ...LABELS, ...labels } };
}

/** For a table `constructors` that holds the means of its drivers' measures. */
export function constructorMeans(measures: readonly string[]): Chart {
  return bars({
    title: 'Constructors',
    table: 'constructors',
    category: 'constructor',
    measures: [...measures, 'drivers'],
    caption: "A measure is the mean over the constructor's drivers.",
  });
}
