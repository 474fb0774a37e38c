import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Sources } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { formatSize } from '../lib/format.ts';
import type { Resource } from '../lib/http.ts';
import { identifier } from './dialect.ts';
import { type Draft, type DraftInput, requestOf } from './draft.ts';
import { InputForm } from './input-form.tsx';
import { useSchema } from './schemas.ts';
import { quoteText } from './tokens.ts';

/** A longer list of files gets a search field. */
const FEW_FILES = 8;

interface Actions {
  readonly draft: Draft;
  readonly onInsert: (text: string) => void;
  readonly onPreview: (source: string) => void;
}

interface SourceListProps extends Actions {
  readonly sources: Resource<Sources>;
  readonly onInputs: (inputs: readonly DraftInput[]) => void;
}

/** The named inputs and the files nearby, each with its columns. */
export function SourceList({ sources, onInputs, ...actions }: SourceListProps): JSX.Element {
  const { inputs } = actions.draft;
  const { files = [], inputs: projects = {}, isPartial } = sources.data ?? {};
  const [edited, edit] = useState<DraftInput>();
  const [search, setSearch] = useState('');
  const others = inputs.filter((input) => input !== edited);
  const keep = (next: readonly DraftInput[]): void => {
    onInputs(next.toSorted((a, b) => a.name.localeCompare(b.name)));
    edit(undefined);
  };
  const configured = Object.keys(projects).filter((name) => !inputs.some((input) => input.name === name));
  const add = (
    <button type="button" class="chip" onClick={() => edit({ name: '', uris: '', options: {} })}>
      Add an input
    </button>
  );
  return (
    <Card
      title="Data"
      actions={!edited && add}
      caption={isPartial && 'There are more files than these. A query can name any of them.'}
    >
      {edited && (
        <InputForm
          key={edited.name}
          input={edited}
          taken={others.map(({ name }) => name)}
          onSave={(input) => keep([...others, input])}
          onRemove={() => keep(others)}
          onClose={() => edit(undefined)}
        />
      )}
      {sources.error && <Notice tone="error">{sources.error}</Notice>}
      {files.length > FEW_FILES && (
        <input
          type="search"
          aria-label="Find a file"
          placeholder="Find a file"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <div class="sources">
        {inputs.map((input) => (
          <Source key={input.name} label={input.name} source={identifier(input.name)} detail="input" {...actions}>
            <button type="button" class="chip" onClick={() => edit(input)}>
              Edit
            </button>
          </Source>
        ))}
        {configured.map((name) => (
          <Source key={name} label={name} source={identifier(name)} detail="project" {...actions} />
        ))}
        {files
          .filter(({ path }) => path.toLowerCase().includes(search.toLowerCase()))
          .map(({ path, bytes }) => (
            <Source
              key={path}
              label={path}
              source={quoteText(path)}
              detail={bytes === null ? '' : formatSize(bytes)}
              {...actions}
            />
          ))}
        {sources.data && files.length + inputs.length + configured.length === 0 && (
          <p class="caption">
            There are no data files in this folder. To read another, or S3: <code>pintail ui --data URI</code>
          </p>
        )}
      </div>
    </Card>
  );
}

interface SourceProps extends Actions {
  readonly label: string;
  /** As a query writes it. */
  readonly source: string;
  readonly detail: string;
  readonly children?: ComponentChildren;
}

function Source(props: SourceProps): JSX.Element {
  const { label, source, detail, onInsert, onPreview, children } = props;
  const [isOpen, setOpen] = useState(false);
  const [, folder, name] = /^(.*\/)?(.+)$/s.exec(label) ?? [];
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary title={label}>
        <span class="muted clipped">{folder}</span>
        <span class="name clipped">{name}</span>
        <span class="caption">{detail}</span>
      </summary>
      {isOpen && (
        <>
          <div class="row">
            <button type="button" class="chip" onClick={() => onPreview(source)}>
              Preview
            </button>
            <button type="button" class="chip" onClick={() => onInsert(source)}>
              Insert
            </button>
            {children}
          </div>
          <Columns {...props} />
        </>
      )}
    </details>
  );
}

function Columns({ draft, source, label, onInsert }: SourceProps): JSX.Element {
  const schema = useSchema(requestOf(draft, `FROM ${source}`));
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => void list.current?.parentElement?.scrollIntoView({ block: 'nearest' }), [schema !== undefined]);
  if (!schema) return <span class="spinner" />;
  if (schema.error) return <Notice tone="error">{schema.error}</Notice>;
  return (
    <ul ref={list} aria-label={`Columns of ${label}`}>
      {schema.columns?.map(({ name, type }) => (
        <li key={name}>
          <button type="button" title={`${name} ${type}`} onClick={() => onInsert(identifier(name))}>
            <span class="name clipped">{name}</span>
            <span class="caption clipped">{type.toLowerCase()}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
