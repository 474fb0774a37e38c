import { Card, Empty, href, Notice, PageHeader, plural, setQuery, Tabs, useLocation } from 'pintail/web';
import type { ComponentType, JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { ClusterMember, Dataset, Station } from '../api.ts';
import { RunProgress } from './components/run-progress.tsx';
import { DatasetSelect, ViewControls } from './components/view-controls.tsx';
import type { SeriesRow } from './hours.ts';
import { MONTHS, monthName } from './science/calendar.ts';
import { chosenIn, titleOf, useClustering } from './selection.ts';
import { ComfortTab } from './tabs/comfort.tsx';
import { DataTab } from './tabs/data.tsx';
import { PsychrometricTab } from './tabs/psychrometric.tsx';
import { StationsTab } from './tabs/stations.tsx';
import { SummaryTab } from './tabs/summary.tsx';
import { SunTab } from './tabs/sun.tsx';
import { TemperatureTab } from './tabs/temperature.tsx';
import { VentilationTab } from './tabs/ventilation.tsx';
import { WindTab } from './tabs/wind.tsx';
import { useAnswer } from './use-answer.ts';
import { useView } from './use-view.ts';
import type { View } from './view.ts';

const TABS: readonly { name: string; label: string; Tab?: ComponentType<{ view: View }> }[] = [
  { name: 'stations', label: 'Stations' },
  { name: 'summary', label: 'Summary', Tab: SummaryTab },
  { name: 'temperature', label: 'Temperature and humidity', Tab: TemperatureTab },
  { name: 'sun', label: 'Sun path', Tab: SunTab },
  { name: 'wind', label: 'Wind', Tab: WindTab },
  { name: 'psychrometric', label: 'Psychrometric', Tab: PsychrometricTab },
  { name: 'ventilation', label: 'Natural ventilation', Tab: VentilationTab },
  { name: 'comfort', label: 'Outdoor comfort', Tab: ComfortTab },
  { name: 'data', label: 'Data explorer', Tab: DataTab },
];

interface Props {
  readonly dataset: string;
  readonly datasets: readonly Dataset[];
  readonly tab: string | undefined;
}

export function Explorer({ dataset, datasets, tab }: Props): JSX.Element {
  const { query } = useLocation();
  // A bookmark should keep to its data when newer data is cleaned.
  useEffect(() => {
    if (!query.has('run')) setQuery({ run: dataset });
  }, [query]);

  const stations = useAnswer<Station>(dataset, { kind: 'stations' });
  const all = useMemo(() => stations.rows?.toSorted((a, b) => a.wban.localeCompare(b.wban)) ?? [], [stations.rows]);
  const { on, k, location } = useClustering();
  const clusters = useAnswer<ClusterMember>(dataset, on ? { kind: 'clusters', k, location } : undefined);
  const selection = chosenIn(query, all, clusters);
  const wbans = selection.chosen.map(({ wban }) => wban);
  const series = useAnswer<SeriesRow>(dataset, wbans.length > 0 ? { kind: 'series', wbans } : undefined);
  const { view, years } = useView(selection, series.rows);

  const current = TABS.find(({ name }) => name === tab) ?? TABS[0];
  const link = (name: string): string => href(['climate', name], query);
  const isSettled = [stations, clusters, series].every(({ waiting, error }) => !waiting && !error);
  const mean = wbans.length > 1 ? `The mean of ${plural(wbans.length, 'station')}` : `WBAN ${wbans[0]}`;
  return (
    <>
      <PageHeader
        title={titleOf(selection) ?? 'Climate explorer'}
        subtitle={wbans.length > 0 ? [mean, view?.year].filter(Boolean).join(' · ') : 'Hourly weather, by station'}
        actions={<ViewControls years={[...years.keys()]} year={view?.year} />}
      />
      <Tabs
        label="Climate"
        tabs={TABS.map((each) => ({ ...each, href: link(each.name), current: each === current }))}
      />
      {!current?.Tab && <DatasetSelect dataset={dataset} datasets={datasets} />}
      <RunProgress asked={stations} doing="Finding the stations" />
      {current?.Tab ? (
        <>
          <RunProgress asked={clusters} doing="Clustering the stations" />
          <RunProgress asked={series} doing="Working out the hourly series" />
          {view && <PartYear year={view.year} months={years.get(view.year)} />}
          {view && <current.Tab view={view} />}
          {!view && isSettled && (
            <Card>
              <Empty title="No station is chosen">
                <a href={link('stations')}>Pick a station, a set of them or a cluster</a>
              </Empty>
            </Card>
          )}
        </>
      ) : (
        stations.rows && <StationsTab selection={selection} series={series} summary={link('summary')} />
      )}
      <p class="caption">Times are local standard time. Missing hours are gaps, and count in no figure.</p>
    </>
  );
}

function PartYear({ year, months }: { year: number; months: ReadonlySet<number> | undefined }): JSX.Element | null {
  const names = [...(months ?? [])].sort((a, b) => a - b).map(monthName);
  if (names.length === MONTHS.length) return null;
  const these = names.length === 1 ? 'that one month' : 'those months';
  return (
    <Notice>
      In {year} there is data only for {new Intl.ListFormat('en-GB').format(names)}. The charts and figures describe{' '}
      {these}, not a whole year.
    </Notice>
  );
}
