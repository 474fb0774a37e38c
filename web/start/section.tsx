import type { JSX } from 'preact';
import type { JobForm } from '../../server/api.ts';
import { Card, PageHeader } from '../components/layout.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { useApi } from '../lib/http.ts';
import { href, useQueryState } from '../lib/location.ts';
import { Form } from './form.tsx';

export function StartSection({ path: [id] }: { path: readonly string[] }): JSX.Element {
  return (
    <Loaded resource={useApi(api.jobs())}>
      {(jobs) => {
        if (id === undefined) return <Jobs jobs={jobs} />;
        const job = jobs.find((each) => each.id === id) ?? jobs.find((each) => each.name === id);
        return job ? <Start key={id} job={job} /> : <Unknown name={id} />;
      }}
    </Loaded>
  );
}

function Jobs({ jobs }: { jobs: readonly JobForm[] }): JSX.Element {
  const subtitle = (
    <>
      To see your own jobs here, name their files: <code>pintail ui my-job.ts</code>
    </>
  );
  return (
    <>
      <PageHeader title="Start a job" subtitle={subtitle} />
      <div class="jobs">
        {jobs.map((job) => (
          <a key={job.id} class="card" href={href(['start', job.id])}>
            <h2>{job.name}</h2>
            <p class="muted">{job.description}</p>
          </a>
        ))}
      </div>
    </>
  );
}

function Start({ job }: { job: JobForm }): JSX.Element {
  const [like] = useQueryState('like');
  return (
    <>
      <PageHeader title={job.name} subtitle={job.description} />
      {like ? <FormLike job={job} run={like} /> : <Form job={job} />}
    </>
  );
}

function FormLike({ job, run }: { job: JobForm; run: string }): JSX.Element {
  const [record, request] = [useApi(api.run(run)), useApi(api.request(run))];
  return (
    <Loaded resource={record}>
      {(earlier) => (
        <Loaded resource={request}>
          {(asked) => <Form key={run} job={job} earlier={{ run: earlier, request: asked }} />}
        </Loaded>
      )}
    </Loaded>
  );
}

function Unknown({ name }: { name: string }): JSX.Element {
  return (
    <Card>
      <Empty title={`There is no job ${name} here`}>
        For a job of your own, name its file: <code>pintail ui my-job.ts</code>
      </Empty>
    </Card>
  );
}
