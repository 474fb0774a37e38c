/** What the names on a path say of a file. Paths are relative to the folder that was named. */

export const DELTA_MARK = /(^|\/)_delta_log\//;
export const ICEBERG_MARK = /(^|\/)metadata\/((v\d+|\d+-[^/]+)(\.gz)?\.metadata\.json(\.gz)?|snap-[^/]+\.avro)$/;
export const HUDI_MARK = /(^|\/)\.hoodie(\/|_partition_metadata)/;

/** Whether a path within a folder or an archive is to be read when no glob asks for it. */
export function isData(path: string): boolean {
  return !path.endsWith('/') && !isHidden(path) && !/(^|\/)(readme|licen[sc]e)(\.(md|txt|rst|html|pdf))?$/i.test(path);
}

/** Hadoop's rule, which covers `_SUCCESS`, `_temporary/` and `.crc`, and Office's lock files. */
export function isHidden(path: string): boolean {
  return path.split('/').some((name) => /^(\.|_(?!.*=)|~\$)/.test(name) || /^(thumbs\.db|desktop\.ini)$/i.test(name));
}

/** Whether a file may tell which of the others count. */
export function isMarker(path: string): boolean {
  const commit = /(^|\/)(_SUCCESS$|_started_|_committed_|_spark_metadata\/|\.pintail-)/;
  return [commit, DELTA_MARK, ICEBERG_MARK, HUDI_MARK].some((pattern) => pattern.test(path));
}

/** The folder of a path or URI, with its slash, and the name in it. */
export function splitPath(path: string): readonly [folder: string, name: string] {
  const at = path.lastIndexOf('/') + 1;
  return [path.slice(0, at), path.slice(at)];
}

/** Every folder that a URI lies in, each with its slash. */
export function ancestorsOf(uri: string): string[] {
  return [...uri.matchAll(/\//g)].map(({ index }) => uri.slice(0, index + 1));
}
