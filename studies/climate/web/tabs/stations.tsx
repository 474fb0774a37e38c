import { Card, plural, Segmented } from 'pintail/web';
import type { JSX } from 'preact';
import { Clustering } from '../components/clustering.tsx';
import { RunProgress } from '../components/run-progress.tsx';
import { StationList } from '../components/station-list.tsx';
import { StationMap } from '../components/station-map.tsx';
import { useChoice } from '../query-state.ts';
import { chooseCluster, chooseStations, type Selection, toggleStation, useClustering } from '../selection.ts';
import { isLocated, nameOf } from '../stations.ts';
import type { Asked } from '../use-answer.ts';

const MAX_CHIPS = 8;
const PICKS = { cluster: 'A cluster', one: 'One station', several: 'Several' } as const;

interface Props {
  readonly selection: Selection;
  readonly series: Asked<unknown>;
  /** The address of the next tab. */
  readonly summary: string;
}

export function StationsTab(props: Props): JSX.Element {
  const { selection } = props;
  const { on } = useClustering();
  const picks: (keyof typeof PICKS)[] = on ? ['one', 'several', 'cluster'] : ['one', 'several'];
  const [pick, setPick] = useChoice('pick', picks, on ? 'cluster' : 'one');
  const onPick = (wban: string): void => {
    const member = selection.clusters.rows?.find((each) => each.wban === wban);
    if (pick === 'several') toggleStation(selection, wban);
    else if (pick === 'cluster' && member) chooseCluster(member.cluster);
    else chooseStations([wban]);
  };
  const onEnclose = (wbans: string[]): void =>
    chooseStations(pick === 'several' ? [...selection.chosen.map(({ wban }) => wban), ...wbans] : wbans);

  const choices = picks.map((value) => ({ value, label: PICKS[value] }));
  const unplaced = selection.all.filter((station) => !isLocated(station)).length;
  const rest = unplaced > 0 ? ` Only in the list below, for want of a position: ${plural(unplaced, 'station')}.` : '';
  return (
    <>
      <div class="with-side">
        <Card
          title="Map"
          actions={<Segmented label="A click picks" value={pick} choices={choices} onChange={setPick} />}
          caption={`Drag to move and scroll to zoom. The box and lasso tools pick every station inside.${rest}`}
        >
          <StationMap selection={selection} frame="all" height={520} onPick={onPick} onEnclose={onEnclose} />
        </Card>
        <div class="stack">
          <Clustering selection={selection} />
          <Chosen {...props} />
        </div>
      </div>
      <StationList selection={selection} />
    </>
  );
}

function Chosen({ selection, series, summary }: Props): JSX.Element {
  const { chosen, all } = selection;
  const clear = chosen.length > 0 && all.length > 1 && (
    <button type="button" class="chip" onClick={() => chooseStations([])}>
      Clear
    </button>
  );
  return (
    <Card title="Selection" actions={clear}>
      {chosen.length === 0 && (
        <p class="muted">Pick a station, a set of them or a cluster, on the map or in the list.</p>
      )}
      {chosen.length > 0 && (
        <div class="row">
          {chosen.slice(0, MAX_CHIPS).map((station) => (
            <button
              key={station.wban}
              type="button"
              class="chip"
              aria-label={`Remove ${nameOf(station)}`}
              onClick={() => toggleStation(selection, station.wban)}
            >
              {nameOf(station)} <span class="muted">×</span>
            </button>
          ))}
          {chosen.length > MAX_CHIPS && <span class="muted">and {chosen.length - MAX_CHIPS} more</span>}
        </div>
      )}
      <RunProgress asked={series} doing="Working out the hourly series" />
      {series.rows && (
        <a class="button primary" href={summary}>
          Explore {plural(series.rows.length, 'hour')} →
        </a>
      )}
    </Card>
  );
}
