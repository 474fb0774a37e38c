/** A file's schema with its field ids, which `DESCRIBE` leaves out. */
import { required } from '../../../errors.ts';
import type { Session } from '../../../sql/session.ts';
import { quotePath } from '../../paths.ts';

export interface StoredField {
  readonly name: string;
  readonly id: number | null;
  /** For a leaf, its DuckDB type. */
  readonly type: string;
  readonly kind: 'leaf' | 'struct' | 'list' | 'map';
  /** A struct's fields, a list's element, or a map's key and value. */
  readonly children: readonly StoredField[];
}

interface Element {
  readonly name: string;
  readonly id: number | null;
  readonly type: string | null;
  readonly annotation: string | null;
  readonly repeated: boolean;
  readonly count: number | null;
}

interface Node extends Element {
  readonly children: readonly Node[];
}

export async function readStoredFields(session: Session, path: string): Promise<readonly StoredField[]> {
  const elements = await session.rows<Element>(`
    SELECT name, CAST(field_id AS INTEGER) AS id, duckdb_type AS type, converted_type AS annotation,
      repetition_type = 'REPEATED' AS repeated, CAST(num_children AS INTEGER) AS count
    FROM parquet_schema(${quotePath(path)})`);
  // Parquet lists its tree depth first.
  let next = 0;
  const read = (): Node => {
    const element = required(elements[next++], 'a schema element');
    return { ...element, children: Array.from({ length: element.count ?? 0 }, read) };
  };
  return read().children.map(fieldOf);
}

function fieldOf(node: Node): StoredField {
  const { name, id } = node;
  return node.repeated ? { name, id, type: 'list', kind: 'list', children: [unrepeated(node)] } : unrepeated(node);
}

/** Follows the format's rules for lists and maps, which allow for the layouts of older writers. */
function unrepeated({ name, id, type, annotation, children }: Node): StoredField {
  const nested = (kind: StoredField['kind'], parts: readonly StoredField[]): StoredField => {
    return { name, id, type: kind, kind, children: parts };
  };
  const [entry] = children;
  if (!entry) return { name, id, type: type ?? '"NULL"', kind: 'leaf', children: [] };
  if (annotation?.startsWith('MAP') && entry.repeated) return nested('map', entry.children.map(fieldOf));
  if (annotation !== 'LIST' || !entry.repeated) return nested('struct', children.map(fieldOf));
  const isElement = entry.children.length !== 1 || entry.name === 'array' || entry.name === `${name}_tuple`;
  return nested('list', isElement ? [unrepeated(entry)] : entry.children.map(fieldOf));
}
