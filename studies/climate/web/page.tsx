import { Card, Empty, endpoint, href, Loaded, PageHeader, useApi, useLocation } from 'pintail/web';
import type { JSX } from 'preact';
import type { Dataset } from '../api.ts';
import { Explorer } from './explorer.tsx';
import './climate.css';

const LOOK_AGAIN_MS = 3000;

export default function ClimatePage({ path: [tab] }: { path: readonly string[] }): JSX.Element {
  const wanted = useLocation().query.get('run');
  const datasets = useApi(endpoint<Dataset[]>(['climate', 'datasets']), (found) =>
    found.length === 0 ? LOOK_AGAIN_MS : undefined,
  );
  return (
    <Loaded resource={datasets}>
      {(all) => {
        const dataset = wanted === null ? all[0] : all.find(({ run }) => run === wanted);
        if (dataset) return <Explorer key={dataset.run} dataset={dataset.run} datasets={all} tab={tab} />;
        return (
          <>
            <PageHeader title="Climate explorer" />
            <Card>{all.length > 0 ? <UnknownRun run={wanted} /> : <NoData />}</Card>
          </>
        );
      }}
    </Loaded>
  );
}

function UnknownRun({ run }: { run: string | null }): JSX.Element {
  return (
    <Empty title={`Run ${run} has no cleaned hours, or has expired`}>
      <a href={href(['climate'])}>Explore the latest data</a>
    </Empty>
  );
}

function NoData(): JSX.Element {
  return (
    <Empty title="There is no weather to explore yet">
      <p>
        Try it on synthetic stations with <code>pintail demo qclcd</code>, or clean NOAA's QCLCD or LCD files with
      </p>
      <p>
        <code>pintail run qclcd-clean --input hourly=FILES --out FOLDER</code>
      </p>
    </Empty>
  );
}
