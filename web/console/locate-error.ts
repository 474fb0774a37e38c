import { tokensOf } from './tokens.ts';

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** DuckDB's pointer: `LINE 2: ...some of the line...`, and a caret below. */
const POINTER = /^(LINE (\d+): )(.*)\n( *)\^/m;

/** The part of a query that an error is about, if the message tells. */
export function locateError(sql: string, message: string): Span | undefined {
  const tokens = tokensOf(sql);
  const at = pointedAt(sql, message);
  const first = tokens.findIndex(({ to }) => to > (at ?? sql.length));
  if (tokens[first]) {
    // DuckDB points at the start of `t.name`, whichever part is wrong.
    let last = first;
    while (tokens[last + 1]?.value === '.' && tokens[last + 2]) last += 2;
    return { from: tokens[first].from, to: tokens[last]?.to ?? sql.length };
  }
  if (/at end of input/.test(message)) return tokens.at(-1);

  // With no pointer, the first thing that the message names and the query has. A later line may offer other names.
  const [headline = ''] = message.replace(/^Stage "[^"]*": /, '').split('\n');
  const names = [...headline.matchAll(/"([^"]+)"|source column (\S+)|^\$(\w+)|^(\w+)(?:\(\)|:| takes)/g)];
  const named = names.map((match) => match.slice(1).find(Boolean)?.toLowerCase()).reverse();
  const byName = named.flatMap((name) => tokens.filter(({ value }) => value.toLowerCase() === name));
  const asPath = tokens.filter(
    ({ kind, value }) => kind === 'string' && /[./]/.test(value) && headline.includes(value),
  );
  return byName[0] ?? asPath[0];
}

/** The message without DuckDB's pointer, since the editor underlines the place. */
export function withoutPointer(message: string): string {
  return message.replace(POINTER, '').trim();
}

function pointedAt(sql: string, message: string): number | undefined {
  const [, prefix = '', line, shown, indent = ''] = POINTER.exec(message) ?? [];
  if (shown === undefined) return undefined;
  const split = indexAtColumn(shown, indent.length - prefix.length);
  const [before, after] = [shown.slice(0, split).replace(/^\.\.\./, ''), shown.slice(split).replace(/\.\.\.$/, '')];
  const lines = sql.split('\n');
  const start = lines.slice(0, Number(line) - 1).reduce((sum, text) => sum + text.length + 1, 0);
  const text = lines[Number(line) - 1] ?? '';

  // Parameters were filled in before DuckDB saw the query, so the line may differ. Take the place that fits best.
  let best = { at: 0, fit: 0 };
  for (let at = 0; at < text.length; at++) {
    let [ahead, behind] = [0, 0];
    while (ahead < after.length && text[at + ahead] === after[ahead]) ahead++;
    while (behind < before.length && text[at - 1 - behind] === before.at(-1 - behind)) behind++;
    if (ahead + behind > best.fit) best = { at, fit: ahead + behind };
  }
  return best.fit > 0 ? start + best.at : undefined;
}

const WIDE = /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFF00-\uFF60]|\p{Emoji_Presentation}/u;

/** DuckDB counts a terminal's columns: two for an East Asian character or an emoji, and none for a tab. */
function indexAtColumn(text: string, column: number): number {
  let width = 0;
  for (const { segment, index } of new Intl.Segmenter().segment(text)) {
    if (width >= column) return index;
    if (segment >= ' ') width += WIDE.test(segment) ? 2 : 1;
  }
  return text.length;
}
