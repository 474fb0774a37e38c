import { expect, test } from 'vitest';
import { batchesFor } from '../../shared/runs/batches.ts';
import pipeline from '../../statemachines/pipeline.asl.json' with { type: 'json' };

test('a task is the same one state in both Maps', () => {
  const { InlineMap, DistributedMap } = pipeline.States;
  const { Batch } = DistributedMap.ItemProcessor.States;
  expect(Object.values(InlineMap.ItemProcessor.States)).toEqual([Batch.ItemProcessor.States.BatchTask]);
  expect(InlineMap.ItemSelector).toEqual(Batch.ItemSelector);
});

test('the definition names no partition, so that it deploys in China and GovCloud too', () => {
  expect(JSON.stringify(pipeline)).not.toContain('arn:');
});

test.each([1, 8, 41, 100, 999, 1000, 10_000])('batches keep to a concurrency of %i, and nearly reach it', (wanted) => {
  for (const tasks of [41, 500, 501, 2000]) {
    const { count, atOnce, concurrency } = batchesFor(tasks, wanted);
    expect(atOnce * concurrency).toBeLessThanOrEqual(wanted);
    expect(atOnce * concurrency).toBeGreaterThan(0.95 * Math.min(wanted, tasks));
    // The limits of an inline Map, of a child's history, and of the children that start in one second.
    expect([concurrency <= 40, tasks / count <= 500, atOnce <= 100]).toEqual([true, true, true]);
  }
});
