import { type ComponentType, type JSX, render } from 'preact';
import { useEffect, useErrorBoundary, useState } from 'preact/hooks';
import { Empty, Loading, Notice } from './components/states.tsx';
import { api } from './lib/api.ts';
import { useApi } from './lib/http.ts';
import { href, useLocation } from './lib/location.ts';
import { explorerSection, SECTIONS, type Section } from './sections.ts';
import './styles/index.css';

function App(): JSX.Element {
  const [name = 'runs', ...path] = useLocation().path;
  const { data: about, loading } = useApi(api.about());
  const sections = [...SECTIONS, ...(about?.explorers ?? []).map(explorerSection)];
  const section = sections.find((candidate) => candidate.name === name);
  useEffect(() => void window.scrollTo(0, 0), [name, path[0]]);
  return (
    <>
      <header class="top-bar">
        <a class="brand" href={href(['runs'])}>
          Pintail
        </a>
        <nav aria-label="Sections">
          {sections.map((each) => (
            <a key={each.name} href={href([each.name])} aria-current={each === section ? 'page' : undefined}>
              {each.label}
            </a>
          ))}
        </nav>
        {about && (
          <span class="place" title={about.home}>
            {about.stage === null ? 'This machine' : `AWS · stage ${about.stage}`}
          </span>
        )}
      </header>
      <main class="stack">
        {section ? (
          <SectionPage key={name} section={section} path={path} />
        ) : loading ? (
          <Loading />
        ) : (
          <Empty title="There is no such page">
            <a href={href(['runs'])}>See the runs</a>
          </Empty>
        )}
      </main>
    </>
  );
}

function SectionPage({ section, path }: { section: Section; path: readonly string[] }): JSX.Element {
  const [loaded, setLoaded] = useState<{ Page?: ComponentType<{ path: readonly string[] }>; error?: Error }>({});
  const [fault, forget] = useErrorBoundary((error) => console.error(error));
  useEffect(() => forget(), [useLocation()]);
  useEffect(() => {
    section.load().then(
      (Page) => setLoaded({ Page }),
      (error) => setLoaded({ error }),
    );
  }, []);
  const error: Error | undefined = fault ?? loaded.error;
  if (error) return <Notice tone="error">This page could not be shown: {error.message}</Notice>;
  return loaded.Page ? <loaded.Page path={path} /> : <Loading />;
}

render(<App />, document.getElementById('root') as HTMLElement);
