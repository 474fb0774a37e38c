import dagre from '@dagrejs/dagre';
import type { StageRecord } from '../../server/api.ts';

const SIZES = {
  full: { stage: { width: 168, height: 78 }, input: { width: 112, height: 44 } },
  compact: { stage: { width: 98, height: 52 }, input: { width: 96, height: 44 } },
};
const LABEL = { height: 14, pixelsPerLetter: 6 };

export type Detail = keyof typeof SIZES;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface GraphLayout {
  readonly width: number;
  readonly height: number;
  readonly inputs: ReadonlyMap<string, Box>;
  readonly stages: ReadonlyMap<string, Box>;
  readonly edges: readonly { readonly path: string; readonly mode: string; readonly label?: Point }[];
}

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Places inputs and stages from left to right. */
export function layOut(stages: readonly Pick<StageRecord, 'id' | 'reads'>[], detail: Detail): GraphLayout {
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: 14,
    edgesep: 10,
    ranksep: 24,
    marginx: 4,
    marginy: 4,
  });
  const isLabelled = (mode: string): boolean => detail === 'full' && mode !== 'split';
  const inputs = new Set(stages.flatMap(({ reads }) => reads.flatMap(({ input }) => input ?? [])));
  for (const name of inputs) graph.setNode(`input ${name}`, { ...SIZES[detail].input });
  for (const { id } of stages) graph.setNode(`stage ${id}`, { ...SIZES[detail].stage });
  for (const { id, reads } of stages) {
    for (const { input, stages: producers, mode } of reads) {
      const sources = input === null ? producers.map((producer) => `stage ${producer}`) : [`input ${input}`];
      const room = !isLabelled(mode)
        ? {}
        : { width: mode.length * LABEL.pixelsPerLetter, height: LABEL.height, labeloffset: 2, labelpos: 'l' };
      for (const source of sources.filter((node) => graph.hasNode(node)))
        graph.setEdge(source, `stage ${id}`, { mode, ...room });
    }
  }
  dagre.layout(graph);
  const box = (node: string): Box => {
    const { x, y, width, height } = graph.node(node);
    return { left: x - width / 2, top: y - height / 2, width, height };
  };
  return {
    width: graph.graph().width ?? 0,
    height: graph.graph().height ?? 0,
    inputs: new Map([...inputs].map((name) => [name, box(`input ${name}`)])),
    stages: new Map(stages.map(({ id }) => [id, box(`stage ${id}`)])),
    edges: graph.edges().map((edge) => {
      const { points, mode, x, y } = graph.edge(edge);
      const [from, to] = [box(edge.v), box(edge.w)];
      const between: Point[] = points
        .slice(1, -1)
        .filter((point: Point) => point.x > from.left + from.width && point.x < to.left);
      const path = curve([sideOf(from, 1, between[0]), ...between, sideOf(to, 0, between.at(-1))]);
      return { path, mode, label: isLabelled(mode) ? { x, y } : undefined };
    }),
  };
}

/** The point of a box's left (0) or right (1) side that is nearest to `towards`. */
function sideOf({ left, top, width, height }: Box, side: 0 | 1, towards?: Point): Point {
  return { x: left + side * width, y: Math.min(Math.max(towards?.y ?? top + height / 2, top + 14), top + height - 14) };
}

function curve(points: readonly Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    return last ? `C${(last.x + x) / 2},${last.y} ${(last.x + x) / 2},${y} ${x},${y}` : `M${x},${y}`;
  });
  return steps.join(' ');
}
