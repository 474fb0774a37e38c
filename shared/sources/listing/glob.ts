import picomatch from 'picomatch';
import { isHidden } from './names.ts';

export const GLOB_CHARACTER = /[*?[{]/;

function compile(...globs: readonly string[]): (path: string) => boolean {
  // Only a shell's characters are special, and not those of extended globs.
  const patterns = globs.map((glob) => glob.replace(/[()!+@|]/g, '\\$&'));
  return picomatch(patterns, { dot: true, windows: false });
}

/** A glob matches files, and folders with all that is in them. Hidden ones too, unlike `matcher`. */
export function covers(glob: string): (path: string) => boolean {
  return compile(glob, `${glob}/**`);
}

/** Leaves out hidden files, unless the glob spells out such a name. */
export function matcher(glob: string): (path: string) => boolean {
  const matches = covers(glob);
  const asksForHidden = isHidden(glob);
  return (path) => matches(path) && (asksForHidden || !isHidden(path));
}

/** What a glob asks of the names at one depth. */
export interface Level {
  /** How each of them begins. */
  readonly prefix: string;
  /** The one name that it allows, if it has no wildcard and a path goes on below it. */
  readonly folder?: string;
  readonly matchesAll: boolean;
  matches(name: string): boolean;
}

/** A level for each segment, up to the first that may span several folders. */
export function levelsOf(glob: string | undefined): Level[] {
  const segments = glob?.split('/') ?? [];
  const spanning = segments.findIndex((segment) => /\*\*|\[[^\]]*$|\\|^\.{0,2}$/.test(segment) || !isBalanced(segment));
  return (spanning < 0 ? segments : segments.slice(0, spanning)).map((segment, depth) => ({
    prefix: segment.split(GLOB_CHARACTER)[0] ?? '',
    folder: GLOB_CHARACTER.test(segment) || depth === segments.length - 1 ? undefined : segment,
    matchesAll: segment === '*',
    matches: compile(segment),
  }));
}

function isBalanced(segment: string): boolean {
  return segment.split('{').length === segment.split('}').length;
}
