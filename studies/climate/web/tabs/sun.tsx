import { Stats } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart } from '../components/chart.tsx';
import { MeasureSelect } from '../components/fields.tsx';
import { ARCS, sunPath } from '../figures/sun-path.ts';
import { MEASURE_NAMES } from '../measures.ts';
import { useChoice } from '../query-state.ts';
import { DAY, MINUTE } from '../science/calendar.ts';
import { sunAt } from '../science/sun.ts';
import { describePosition, describeZone } from '../stations.ts';
import { formatNumber } from '../units.ts';
import { lackOf, type View } from '../view.ts';

export function SunTab({ view }: { view: View }): JSX.Element {
  const color = useChoice('sun', ['none', ...MEASURE_NAMES], 'dry_bulb');
  const name = color[0] === 'none' ? undefined : color[0];
  const { place, year } = view;
  if (!place) {
    const reason = "The sun's path needs a position, which these files do not give. Clean them with a station list.";
    return <Chart title="Sun path" figure={reason} />;
  }
  const highest = ARCS.map(({ label, month }) => {
    const day = Date.UTC(year, month, 21);
    const elevations = Array.from(
      { length: DAY / MINUTE },
      (_, minute) => sunAt(place, day + minute * MINUTE).elevation,
    );
    const peak = Math.max(...elevations);
    const clock = new Date(day + elevations.indexOf(peak) * MINUTE).toISOString().slice(11, 16);
    const hours = formatNumber(elevations.filter((elevation) => elevation > 0).length / 60, 1);
    return {
      label: `Highest sun, ${label}`,
      value: `${formatNumber(peak, 1)}°`,
      detail: `At ${clock} · up for ${hours} hours`,
    };
  });
  return (
    <>
      <Stats stats={[{ label: 'Position', value: describePosition(place), detail: describeZone(place) }, ...highest]} />
      <Chart
        title="Sun path"
        height={640}
        figure={(name && lackOf(view, name)) ?? sunPath(view, place, name)}
        actions={<MeasureSelect label="Colour by" state={color} other={{ value: 'none', label: 'Nothing' }} />}
        caption="A map of the sky: the rim is the horizon and the centre is overhead. Each point is the sun at the middle of one hour, in local standard time."
      />
    </>
  );
}
