import { Card, NumberField, plural, type Query, Switch, setQuery } from 'pintail/web';
import type { JSX } from 'preact';
import type { ClusterMember } from '../../api.ts';
import { mean } from '../science/statistics.ts';
import { chooseCluster, chooseStations, MAX_K, type Selection, useClustering } from '../selection.ts';
import { formatValue, UNITS } from '../units.ts';
import { useSystem } from '../use-view.ts';
import { RunProgress } from './run-progress.tsx';
import { ClusterName } from './station-list.tsx';

export function Clustering({ selection }: { selection: Selection }): JSX.Element {
  const { on, k, location } = useClustering();
  const { all, chosen, cluster, clusters } = selection;
  // The same number would stand for other stations afterwards, so a chosen cluster becomes a set of stations.
  const change = (query: Query): void => {
    if (cluster !== undefined) chooseStations(chosen.map(({ wban }) => wban));
    setQuery(query);
  };
  const members = clusters.rows ?? [];
  const numbers = [...new Set(members.map((member) => member.cluster))].sort((a, b) => a - b);
  const left = clusters.rows ? all.length - members.length : 0;
  const features = `temperature, humidity, visibility${location ? ', wind and position' : ' and wind'}`;
  const notes = [
    `k-means on each station's mean ${features}.`,
    left > 0 && `Left out, for want of one of these: ${plural(left, 'station')}.`,
    members.length > 0 && numbers.length < k && `There are too few stations for ${k} clusters.`,
  ];
  return (
    <Card title="Clusters" caption={notes.filter(Boolean).join(' ')}>
      <div class="controls">
        <Switch label="Clustering" value={on} onChange={(next) => change({ clustering: next || null })} />
        <NumberField label="k" value={k} min={1} max={MAX_K} step={1} onChange={(next) => change({ k: next })} />
        <Switch label="Use location" value={location} onChange={(next) => change({ location: next || null })} />
      </div>
      <RunProgress asked={clusters} doing="Clustering the stations" />
      {numbers.length > 0 && (
        <div class="clusters">
          {numbers.map((number) => (
            <button key={number} type="button" aria-pressed={number === cluster} onClick={() => chooseCluster(number)}>
              <ClusterName cluster={number} />
              <Means members={members.filter((member) => member.cluster === number)} />
            </button>
          ))}
        </div>
      )}
    </Card>
  );
}

function Means({ members }: { members: readonly ClusterMember[] }): JSX.Element {
  const [system] = useSystem();
  const temperature = formatValue(UNITS.temperature[system], mean(members.map((member) => member.dry_bulb)));
  const humidity = formatValue(UNITS.percent[system], mean(members.map((member) => member.humidity)));
  return <span class="muted">{[plural(members.length, 'station'), temperature, `${humidity} RH`].join(' · ')}</span>;
}
