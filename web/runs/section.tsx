import type { JSX } from 'preact';
import { RunList } from './list.tsx';
import { RunPage } from './page.tsx';

export function RunsSection({ path: [id, ...rest] }: { path: readonly string[] }): JSX.Element {
  return id === undefined ? <RunList /> : <RunPage key={id} id={id} path={rest} />;
}
