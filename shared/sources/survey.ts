import type { Source, SourceContext } from './source.ts';

export async function surveySource(_context: SourceContext, _source: Source): Promise<Source | undefined> {
  return undefined;
}
