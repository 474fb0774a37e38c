import { Card, FiguresHead, formatCount } from 'pintail/web';
import type { JSX } from 'preact';
import type { Hour } from '../hours.ts';
import { MEASURES, type MeasureName } from '../measures.ts';
import { byMonth, MONTHS } from '../science/calendar.ts';
import { deviation, mean, present, quantiles } from '../science/statistics.ts';
import { formatNumber } from '../units.ts';
import { unitOf, type View, valuesOf } from '../view.ts';

const RANKS = { Lowest: 0, '1%': 0.01, '25%': 0.25, Median: 0.5, '75%': 0.75, '99%': 0.99, Highest: 1 };
const COLUMNS = ['Hours', 'Mean', 'Deviation', ...Object.keys(RANKS)];

export function MonthlyStatistics({ view, name }: { view: View; name: MeasureName }): JSX.Element {
  const row = (label: string, hours: readonly Hour[]): JSX.Element | null => {
    const values = present(valuesOf(view, name, hours));
    if (values.length === 0) return null;
    const figures = [mean(values), deviation(values), ...quantiles(values, Object.values(RANKS))];
    return (
      <tr key={label}>
        <th scope="row">{label}</th>
        {[formatCount(values.length), ...figures.map((figure) => formatNumber(figure, 1))].map((text, column) => (
          <td key={COLUMNS[column]} class="number">
            {text}
          </td>
        ))}
      </tr>
    );
  };
  return (
    <Card title={`${MEASURES[name].label}: monthly statistics (${unitOf(view, name).symbol})`}>
      <div class="scroll">
        <table class="statistics">
          <FiguresHead name="Month" figures={COLUMNS} />
          <tbody>{byMonth(view.hours).map((hours, month) => row(MONTHS[month] ?? '', hours))}</tbody>
          <tfoot>{row('All', view.hours)}</tfoot>
        </table>
      </div>
    </Card>
  );
}
