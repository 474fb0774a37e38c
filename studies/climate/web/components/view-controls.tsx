import { formatTime, href, navigate, plural, Segmented, Select, setQuery } from 'pintail/web';
import type { JSX } from 'preact';
import type { Dataset } from '../../api.ts';
import { useColorRange, useSystem } from '../use-view.ts';

const SYSTEMS = [
  { value: 'si', label: 'SI' },
  { value: 'us', label: 'US' },
] as const;

const COLOR_RANGES = [
  { value: 'global', label: 'Global' },
  { value: 'local', label: 'Local' },
] as const;

export function ViewControls({ years, year }: { years: readonly number[]; year: number | undefined }): JSX.Element {
  const [system, setSystem] = useSystem();
  const [colorRange, setColorRange] = useColorRange();
  const choices = years.map(String).map((value) => ({ value, label: value }));
  return (
    <div class="controls">
      {years.length > 1 && (
        <Select label="Year" value={String(year)} choices={choices} onChange={(year) => setQuery({ year })} />
      )}
      <Segmented label="Units" value={system} choices={SYSTEMS} onChange={setSystem} />
      <Segmented label="Colour range" value={colorRange} choices={COLOR_RANGES} onChange={setColorRange} />
    </div>
  );
}

export function DatasetSelect({ dataset, datasets }: { dataset: string; datasets: readonly Dataset[] }): JSX.Element {
  const [units] = useSystem();
  const choices = datasets.map(({ run, uris, hours, startedAt }) => {
    const files = uris.map((uri) => uri.split(/[\\/]/).filter(Boolean).at(-1));
    const named = files.length > 2 ? `${files[0]} and ${files.length - 1} more` : files.join(', ');
    return { value: run, label: `${named} · ${plural(hours, 'hour')} · ${formatTime(startedAt)}` };
  });
  return (
    <div class="controls">
      <Select
        label="Data"
        value={dataset}
        choices={choices}
        onChange={(run) => navigate(['climate'], { run, units })}
      />
      <a href={href(['runs', dataset])}>See its run</a>
    </div>
  );
}
