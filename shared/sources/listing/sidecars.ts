/** Files that AWS services write beside their data, to describe it or to test their access. */
import pMap from 'p-map';
import { KB } from '../../bytes.ts';
import { readBytes } from '../../stores/objects.ts';
import { LOG_FILES_AT_ONCE } from '../tables/table.ts';
import type { ListedObject } from './list.ts';
import type { Tree } from './walk.ts';

/** Names that no one would give to data. */
const SIDECARS = [
  // DynamoDB's exports, and S3 Inventory
  /(^|\/)manifest-(summary|files)\.(json|md5|checksum)$/,
  /(^|\/)manifest\.checksum$|(^|\/)hive\/dt=[^/]+\/symlink\.txt$/,
  // Athena's results
  /(\.(csv|txt)|(^|\/)[\da-f-]{36})\.metadata$/,
  /(^|\/)[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}-manifest\.csv$/,
  // RDS's snapshot exports
  /(^|\/)export_(tables_)?info_[^/]+\.json$/,
  /(^|\/)CloudTrail-Digest\//,
  /(^|\/)(ELB\w+LogTestFile|ConfigWritabilityCheckFile|aws-programmatic-access-test-object)$/,
];
const CHECKSUM = /\.(md5|sha1|sha256|sha512|crc)$/;

/** A ship has a manifest too, so these are told by their content. */
const MANIFEST_NAME = /manifest(\.(json|csv|txt))?$/i;
const MANIFESTS = [
  // Redshift
  /^\s*\{.*"entries"\s*:\s*\[\s*(\]|\{[^\]]*"url"\s*:)/s,
  // S3 Inventory, Cost and Usage Reports, and QuickSight
  /^\s*\{.*"(sourceBucket|assemblyId|reportKeys|dataFiles|exportArn|fileLocations)"\s*:/s,
  // Athena, and Hive's symlinks: a URI on each line
  /^(s3[an]?:\/\/[^\n,]+(\r?\n|$))+[^\n]*$/,
];
const HEAD_BYTES = 4 * KB;

/** An input of nothing but such files is taken to mean them. */
export async function withoutSidecars(
  { store, unsigned }: Pick<Tree, 'store' | 'unsigned'>,
  files: readonly ListedObject[],
): Promise<readonly ListedObject[]> {
  const paths = new Set(files.map(({ path }) => path));
  const named = ({ path }: ListedObject): boolean =>
    SIDECARS.some((pattern) => pattern.test(path)) || (CHECKSUM.test(path) && paths.has(path.replace(CHECKSUM, '')));
  const rest = files.filter((file) => !named(file));
  const suspects = rest.length > 1 ? rest.filter(({ path, size }) => size > 0 && MANIFEST_NAME.test(path)) : [];
  const manifests = new Set<string>();
  const inspect = async ({ uri, version, size }: ListedObject): Promise<void> => {
    const head = String(
      await readBytes(store, uri, { version, unsigned, range: { start: 0, end: Math.min(size, HEAD_BYTES) } }),
    );
    if (MANIFESTS.some((pattern) => pattern.test(head))) manifests.add(uri);
  };
  await pMap(suspects, inspect, { concurrency: LOG_FILES_AT_ONCE });
  const data = rest.filter(({ uri }) => !manifests.has(uri));
  return data.length > 0 ? data : files;
}
