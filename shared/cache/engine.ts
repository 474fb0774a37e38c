import { randomUUID } from 'node:crypto';
import { version as duckdbVersion } from '@duckdb/node-api';

/** A digest of the engine's sources, which the build puts in. */
declare const PINTAIL_ENGINE: string | undefined;

/** Unbuilt sources can change at any time, so only the process that has loaded them trusts their results. */
const SOURCES = typeof PINTAIL_ENGINE === 'string' ? PINTAIL_ENGINE : randomUUID();

/** A release number would not do: it stays the same from one commit to the next. */
export function engineVersion(): string {
  return `${SOURCES} ${duckdbVersion()}`;
}
