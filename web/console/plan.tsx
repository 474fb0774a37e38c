import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RunView } from '../../server/api.ts';
import { Segmented } from '../components/controls.tsx';
import { Card } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { StageGraph } from '../runs/graph.tsx';
import { StageDetails } from '../runs/stage-details.tsx';

export function Plan({ run }: { run: RunView }): JSX.Element {
  const [id, select] = useState('');
  const stage = run.stages.find((each) => each.id === id);
  return (
    <>
      {run.stages.map(
        ({ fallback }, index) =>
          fallback && (
            <Notice key={index} tone="warning">
              Stage {index + 1} runs as one task: {fallback}
            </Notice>
          ),
      )}
      <StageGraph run={run} selected={stage?.id ?? ''} onSelect={(next) => select(next === id ? '' : next)} />
      {stage && <StageDetails key={id} run={run} stage={stage} onClose={() => select('')} />}
      {run.logicalPlan && <LogicalPlan plans={run.logicalPlan} />}
    </>
  );
}

const STEPS = [
  { value: 'optimized', label: 'Optimized' },
  { value: 'bound', label: 'As written' },
] as const;

function LogicalPlan({ plans }: { plans: NonNullable<RunView['logicalPlan']> }): JSX.Element {
  const [step, setStep] = useState<keyof typeof plans>('optimized');
  return (
    <Card title="Logical plan" actions={<Segmented label="Show" value={step} choices={STEPS} onChange={setStep} />}>
      <pre>{plans[step]}</pre>
    </Card>
  );
}
