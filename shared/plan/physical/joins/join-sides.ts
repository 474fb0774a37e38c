import type { Join } from '../../logical/relation.ts';
import type { Fragment } from '../fragment.ts';

export type Side = 'left' | 'right';
export type Sides = Readonly<Record<Side, Fragment>>;

export const OTHER = { left: 'right', right: 'left' } as const;

export function bothSides<T>(of: (side: Side) => T): Readonly<Record<Side, T>> {
  return { left: of('left'), right: of('right') };
}

/** A side can be copied to every task only if its unmatched rows are not part of the result. */
export const BROADCASTABLE: Readonly<Record<Join['type'], readonly Side[]>> = {
  inner: ['right', 'left'],
  left: ['right'],
  semi: ['right'],
  anti: ['right'],
  mark: ['right'],
  right: ['left'],
  full: [],
};
