import { useMemo } from 'preact/hooks';
import { DEFAULT_SOLAR_GAIN, hoursOf, monthsByYear, type SeriesRow } from './hours.ts';
import { type State, useChoice, useNumber } from './query-state.ts';
import { mean } from './science/statistics.ts';
import type { Selection } from './selection.ts';
import { placeOf } from './stations.ts';
import type { System } from './units.ts';
import type { View } from './view.ts';

export const MAX_SOLAR_GAIN = 70;

export const useSystem = (): State<System> => useChoice('units', ['si', 'us'], 'si');

export const useColorRange = (): State<View['colorRange']> => useChoice('colours', ['global', 'local'], 'global');

export const useSolarGain = (): State<number> =>
  useNumber('gain', DEFAULT_SOLAR_GAIN, (gain) => gain >= 0 && gain <= MAX_SOLAR_GAIN);

/** The chosen year of a series, and the months that each of its years has. */
export function useView(
  selection: Selection,
  series: readonly SeriesRow[] | undefined,
): { view: View | undefined; years: Map<number, Set<number>> } {
  const years = useMemo(() => monthsByYear(series ?? []), [series]);
  const fullest = [...years].toSorted(([, a], [, b]) => a.size - b.size).at(-1)?.[0] ?? 0;
  const [year] = useNumber('year', fullest, (wanted) => years.has(wanted));
  const [[system], [colorRange], [solarGain]] = [useSystem(), useColorRange(), useSolarGain()];
  const derived = useMemo(() => {
    if (!series || series.length === 0) return undefined;
    const { chosen } = selection;
    const setting = {
      place: placeOf(chosen, year),
      height: mean(chosen.map(({ height }) => height ?? null)),
      solarGain,
    };
    return { ...setting, hours: hoursOf(series, year, setting) };
  }, [series, year, solarGain]);
  return { view: derived && { ...derived, selection, year, system, colorRange }, years };
}
