import type { JSX } from 'preact';
import type { RunView } from '../../server/api.ts';
import { Card, type Stat, Stats } from '../components/layout.tsx';
import { Empty } from '../components/states.tsx';
import { formatCount, formatDollars, formatDuration, formatSize, plural } from '../lib/format.ts';
import { useQueryState } from '../lib/location.ts';
import { figuresOf, sum } from './figures.ts';
import { StageGraph } from './graph.tsx';
import { StageDetails } from './stage-details.tsx';
import { StageTable } from './stage-table.tsx';
import { elapsed } from './status.tsx';
import { Timeline } from './timeline.tsx';

export function Overview({ run }: { run: RunView }): JSX.Element {
  const [stage, setStage] = useQueryState('stage');
  const selected = run.stages.find(({ id }) => id === stage);
  const selection = { selected: selected?.id ?? '', onSelect: (id: string) => setStage(id === stage ? '' : id) };
  return (
    <>
      <Stats stats={statsOf(run)} />
      {run.sql !== null && (
        <Card title="Query">
          <pre>{run.sql.trim()}</pre>
        </Card>
      )}
      {run.stages.length > 0 ? (
        <>
          <StageGraph run={run} {...selection} />
          {selected && <StageDetails key={stage} run={run} stage={selected} onClose={() => setStage('')} />}
          <Timeline run={run} {...selection} />
          <StageTable run={run} {...selection} />
        </>
      ) : (
        <Card>
          <Empty
            title={run.status === 'running' ? 'Listing the inputs and planning…' : 'The run ended before it had a plan'}
          />
        </Card>
      )}
      <div class="columns">
        {run.inputs.length > 0 && <Inputs run={run} />}
        {run.cost && <Cost cost={run.cost} saved={run.saved?.cost.dollars} />}
      </div>
    </>
  );
}

function statsOf(run: RunView): Stat[] {
  const { stages, inputs, cost, saved } = run;
  const figures = stages.map(figuresOf);
  const [done, tasks] = [sum(stages, (stage) => stage.tasksDone), sum(stages, (stage) => stage.tasks)];
  const retries = sum(figures, (stage) => stage.retries);
  const spilled = sum(figures, (stage) => stage.bytesSpilled);
  const taskMs = sum(stages, (stage) => sum(stage.taskRecords, (task) => task.ms));
  return [
    { label: 'Time', value: elapsed(run), detail: `${formatDuration(taskMs)} in tasks` },
    {
      label: 'Tasks',
      value: done === tasks ? formatCount(done) : `${formatCount(done)} of ${formatCount(tasks)}`,
      detail: `${plural(stages.length, 'stage')}, ${retries === 1 ? '1 retry' : `${formatCount(retries)} retries`}`,
    },
    ...(saved
      ? [{ label: 'Reused', value: plural(saved.tasks, 'task'), detail: `${formatDuration(saved.ms)} in tasks saved` }]
      : []),
    {
      label: 'Input',
      value: formatSize(sum(inputs, (input) => input.bytes)),
      detail: plural(
        sum(inputs, (input) => input.objects),
        'file',
      ),
    },
    {
      label: 'Shuffled',
      value: formatSize(sum(figures, (stage) => stage.bytesShuffled)),
      detail: spilled > 0 ? `${formatSize(spilled)} spilled` : 'nothing spilled',
    },
    ...(cost ? [{ label: 'Cost on AWS', value: formatDollars(cost.dollars), detail: 'modelled' }] : []),
  ];
}

function Inputs({ run }: { run: RunView }): JSX.Element {
  return (
    <Card title="Inputs">
      <dl class="facts">
        {run.inputs.map(({ name, uris, objects, bytes, columns, guesses }) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              {plural(objects, 'file')}, {formatSize(bytes)}, {plural(columns.length, 'column')}
              {[
                ...uris.slice(0, 5),
                ...(uris.length > 5 ? [`and ${uris.length - 5} more`] : []),
                guesses.join('; '),
              ].map((line) => (
                <div key={line} class="caption">
                  {line}
                </div>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}

function Cost({ cost, saved }: { cost: NonNullable<RunView['cost']>; saved: number | undefined }): JSX.Element {
  const savings = saved === undefined ? [] : [{ name: 'Saved by reusing tasks', dollars: saved }];
  return (
    <Card
      title="Cost on AWS"
      caption="Modelled from this run's tasks and requests at us-east-1 prices. It is not a bill."
    >
      <table>
        <tbody>
          {[...cost.parts, { name: 'Total', dollars: cost.dollars }, ...savings].map(({ name, dollars }) => (
            <tr key={name}>
              <td class="wrap">{name}</td>
              <td class="number">{formatDollars(dollars)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
