/** How triggers depend on one another, which follows from where each watches, reads and writes. */

interface Places {
  readonly uploads: readonly string[];
  readonly steps: readonly { readonly inputs: Readonly<Record<string, readonly string[]>>; readonly out: string }[];
}

const asFolder = (uri: string): string => uri.replace(/\/*$/, '/');

/** Whether `uri` is `folder`, or lies below it. */
export function isWithin(uri: string, folder: string): boolean {
  return asFolder(uri).startsWith(asFolder(folder));
}

/** The part of a URI before any glob: every key that it names starts so. */
export function fixedPrefix(uri: string): string {
  return uri.replace(/[*?[{].*/s, '');
}

/** Whether a trigger may write a key that starts with `prefix`. */
function writesUnder({ steps }: Places, prefix: string): boolean {
  return steps.some(({ out }) => asFolder(out).startsWith(prefix) || prefix.startsWith(asFolder(out)));
}

/** Whether the output of `upstream` sets off `downstream`. */
export function starts(upstream: Places, downstream: Places): boolean {
  return upstream !== downstream && downstream.uploads.some((prefix) => writesUnder(upstream, prefix));
}

/** Whether two triggers may not run at once, since one of them writes where the other watches, reads or writes. */
export function conflicts(one: Places, other: Places): boolean {
  const sharesOutput = one !== other && other.steps.some(({ out }) => writesUnder(one, asFolder(out)));
  return sharesOutput || feeds(one, other) || feeds(other, one);
}

/** Whether `downstream` is set off by the output of `upstream`, or reads it. */
function feeds(upstream: Places, downstream: Places): boolean {
  const inputs = downstream.steps.flatMap((step) => Object.values(step.inputs).flat());
  const reads = upstream !== downstream && inputs.some((uri) => writesUnder(upstream, fixedPrefix(uri)));
  return reads || starts(upstream, downstream);
}

/** Names of triggers of which each starts the next, and the last is the first again. */
export function findLoop(triggers: Readonly<Record<string, Places>>): [string, ...string[]] | undefined {
  const entries = Object.entries(triggers);
  const cleared = new Set<string>();
  const visit = (name: string, trigger: Places, path: readonly string[]): ReturnType<typeof findLoop> => {
    if (path.includes(name)) return [name, ...path.slice(path.indexOf(name) + 1), name];
    if (cleared.has(name)) return undefined;
    for (const [next, other] of entries) {
      const loop = starts(trigger, other) && visit(next, other, [...path, name]);
      if (loop) return loop;
    }
    cleared.add(name);
    return undefined;
  };
  return entries.map(([name, trigger]) => visit(name, trigger, [])).find(Boolean);
}
