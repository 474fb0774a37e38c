import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { UsageError } from '../../shared/errors.ts';
import { findProjectFolder } from '../project.ts';

export interface Service {
  readonly name: string;
  readonly region: string;
}

/** What a clone of Pintail deploys, and so what `--stage` means outside any project. */
const OWN_SERVICE = 'pintail';

const FILES = ['serverless.yml', 'serverless.yaml', 'serverless.json'];

/** Reads the project's serverless.yml, but does not resolve its variables: that would take the framework. */
export async function findService(): Promise<Service> {
  const { PINTAIL_SERVICE, AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const usualRegion = AWS_REGION ?? AWS_DEFAULT_REGION ?? 'us-east-1';
  const folder = findProjectFolder();
  if (PINTAIL_SERVICE || folder === undefined) return { name: PINTAIL_SERVICE || OWN_SERVICE, region: usualRegion };

  const file = FILES.map((name) => join(folder, name)).find((path) => existsSync(path));
  const document = parseDocument(file ? await readFile(file, 'utf8') : '');
  const plain = (...path: string[]): string | undefined => /^[\w-]+$/.exec(String(document.getIn(path) ?? ''))?.[0];
  const name = plain('service');
  if (name) return { name, region: plain('provider', 'region') ?? usualRegion };
  const cause = file ? `${file} does not give "service" as a plain name` : `${folder} has no serverless.yml`;
  throw new UsageError(`The project's stack is not known, since ${cause}. Set PINTAIL_SERVICE to the service's name.`);
}
