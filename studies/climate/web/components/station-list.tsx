import { Card, formatCount, plural } from 'pintail/web';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Station } from '../../api.ts';
import { isoDate } from '../science/calendar.ts';
import { chooseStations, clusterColor, type Selection, toggleStation } from '../selection.ts';
import { nameOf } from '../stations.ts';
import { formatValue, UNITS } from '../units.ts';
import { useSystem } from '../use-view.ts';

const MAX_SHOWN = 200;

export function StationList({ selection }: { selection: Selection }): JSX.Element {
  const [search, setSearch] = useState('');
  const [system] = useSystem();
  const words = search.toLowerCase().split(/\s+/);
  const found = selection.all.filter((station) => {
    const text = `${station.wban} ${nameOf(station)} ${station.location ?? ''}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const chosen = new Set(selection.chosen);
  const clusters = new Map(selection.clusters.rows?.map(({ wban, cluster }) => [wban, cluster]));

  const row = (station: Station): JSX.Element => {
    const { wban, first_time, last_time, hours, humid_hours } = station;
    const cluster = clusters.get(wban);
    return (
      <tr key={wban}>
        <td>
          <label class="pick">
            <input type="checkbox" checked={chosen.has(station)} onChange={() => toggleStation(selection, wban)} />
            {nameOf(station)}
          </label>
        </td>
        <td>{wban}</td>
        {clusters.size > 0 && <td>{cluster === undefined ? '–' : <ClusterName cluster={cluster} />}</td>}
        <td class="number">{formatValue(UNITS.height[system], station.height ?? null)}</td>
        <td class="number">{formatValue(UNITS.temperature[system], station.mean_dry_bulb)}</td>
        <td class="number">{formatCount(hours)}</td>
        <td>
          {isoDate(first_time)} to {isoDate(last_time)} {humid_hours === 0 && <span class="count">no humidity</span>}
        </td>
      </tr>
    );
  };

  const actions = (
    <>
      <input
        type="search"
        aria-label="Search stations"
        placeholder="Name, state or WBAN"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <button type="button" disabled={found.length === 0} onClick={() => chooseStations(found.map(({ wban }) => wban))}>
        Pick all {formatCount(found.length)}
      </button>
    </>
  );
  const more =
    found.length > MAX_SHOWN && `The first ${MAX_SHOWN} of ${formatCount(found.length)}. Search to see others.`;
  return (
    <Card
      title={plural(selection.all.length, 'station')}
      actions={actions}
      caption={found.length === 0 ? 'No station matches.' : more}
    >
      <div class="scroll station-list">
        <table>
          <thead>
            <tr>
              <th>Station</th>
              <th>WBAN</th>
              {clusters.size > 0 && <th>Cluster</th>}
              <th class="number">Height</th>
              <th class="number">Mean temperature</th>
              <th class="number">Hours</th>
              <th>Period</th>
            </tr>
          </thead>
          <tbody>{found.slice(0, MAX_SHOWN).map(row)}</tbody>
        </table>
      </div>
    </Card>
  );
}

export function ClusterName({ cluster }: { cluster: number }): JSX.Element {
  return (
    <span>
      <span class="swatch" style={{ background: clusterColor(cluster) }} /> Cluster {cluster}
    </span>
  );
}
