import type { SourceSpec } from '../job/source-spec.ts';
import type { Source } from '../protocol/source.ts';
import { type Session, withSession } from '../sql/session.ts';
import { describeSource } from './describe.ts';
import type { SourceContext } from './source.ts';

/** Remote inputs mostly wait, while local ones compete for a few cores. */
const INPUTS_AT_ONCE = { remote: 8, local: 2 };

/** Describes several inputs at once. If some fail, the error is the first one's in the order given. */
export async function describeSources(
  runtime: Parameters<typeof withSession>[0],
  context: SourceContext,
  specs: readonly SourceSpec[],
): Promise<Source[]> {
  const remote = specs.some(({ uris }) => uris.some((uri) => uri.includes('://')));
  const waiting = [...specs];
  const sources: Promise<Source>[] = [];
  const work = async (session: Session): Promise<void> => {
    for (let spec = waiting.shift(); spec; spec = waiting.shift()) {
      const source = describeSource({ ...context, session }, spec);
      sources.push(source);
      await source.catch(() => waiting.splice(0));
    }
  };
  // A connection runs one statement at a time, so each input beside the first needs a session of its own.
  const helpers = Math.min(specs.length, INPUTS_AT_ONCE[remote ? 'remote' : 'local']) - 1;
  await Promise.all([work(context.session), ...Array.from({ length: helpers }, () => withSession(runtime, work))]);
  const described: Source[] = [];
  for (const source of sources) described.push(await source);
  return described;
}
