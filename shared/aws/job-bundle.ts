import { createHash } from 'node:crypto';
import { joinUri } from '../stores/objects.ts';
import { FOLDERS } from './layout.ts';

/** A bundle is named by its content, so a run's job cannot change under it. */
export function jobBundleUri(home: string, code: Uint8Array): string {
  return joinUri(home, FOLDERS.jobs, `${createHash('sha256').update(code).digest('hex')}.mjs`);
}
