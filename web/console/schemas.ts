import { useEffect, useState } from 'preact/hooks';
import type { QueryRequest, TableRecord } from '../../server/api.ts';
import { api } from '../lib/api.ts';
import { post } from '../lib/http.ts';

export type Schema = { readonly columns?: TableRecord['columns']; readonly error?: string };

/** Files change, and one that was missing may be there now. */
const KEEP_MS = 60_000;

const known = new Map<string, Promise<Schema>>();

/** The columns of a query's result. Planning gives them, from a sample of each input. */
export function schemaOf(request: QueryRequest): Promise<Schema> {
  const key = JSON.stringify(request);
  let schema = known.get(key);
  if (!schema) {
    schema = post(api.explain(), request).then(
      ({ tables }) => ({ columns: tables[0]?.columns }),
      (error: Error) => ({ error: error.message }),
    );
    known.set(key, schema);
    window.setTimeout(() => known.delete(key), KEEP_MS);
  }
  return schema;
}

export function useSchema(request: QueryRequest): Schema | undefined {
  const key = JSON.stringify(request);
  const [state, setState] = useState<{ key: string; schema: Schema }>();
  useEffect(() => {
    let isCurrent = true;
    void schemaOf(request).then((schema) => isCurrent && setState({ key, schema }));
    return () => {
      isCurrent = false;
    };
  }, [key]);
  return state?.key === key ? state.schema : undefined;
}
