import { byTable, type ColumnNode, type Direction, type TableNode } from './graph';

const DIAGRAM = { header: 32, row: 24, foot: 4, gap: 16 };
/** A dimension that hundreds of facts share would bury the picture; the list of what a change affects has them all. */
const MOST_BOXES = 40;

export interface TableBox {
  readonly table: TableNode;
  readonly rows: readonly ColumnNode[];
  readonly top: number;
}

export interface Line {
  readonly from: ColumnNode;
  readonly to: ColumnNode;
  readonly fromY: number;
  readonly toY: number;
}

export interface Lane {
  readonly boxes: readonly TableBox[];
  /** Tables that are left out. */
  readonly more: number;
  /** To the next lane. */
  readonly lines: readonly Line[];
  /** Between columns of one table. */
  readonly loops: readonly Line[];
  readonly height: number;
}

const neighbours = (columns: readonly ColumnNode[], direction: Direction, keep: (node: ColumnNode) => boolean) => [
  ...new Set(columns.flatMap((column) => [...column[direction]].filter(keep))),
];

/** Tables and their rows come in the order in which they are first needed, so that few lines cross. */
function stack(groups: ReadonlyMap<TableNode, readonly ColumnNode[]>) {
  const sorted = [...groups].sort(([a], [b]) => Number(a.layer === 'gold') - Number(b.layer === 'gold'));
  const heights = new Map<ColumnNode, number>();
  let height = 0;
  const boxes = sorted.slice(0, MOST_BOXES).map(([table, rows]) => {
    const top = height;
    for (const [index, row] of rows.entries()) heights.set(row, top + DIAGRAM.header + (index + 0.5) * DIAGRAM.row);
    height += DIAGRAM.header + rows.length * DIAGRAM.row + DIAGRAM.foot + DIAGRAM.gap;
    return { table, rows, top };
  });
  return { boxes, heights, height, more: groups.size - boxes.length };
}

function linesBetween(
  left: ReadonlyMap<ColumnNode, number>,
  right: ReadonlyMap<ColumnNode, number> | undefined,
): Line[] {
  return [...left].flatMap(([from, fromY]) =>
    [...from.outputs].flatMap((to) => {
      const toY = right?.get(to);
      return toY === undefined ? [] : { from, to, fromY, toY };
    }),
  );
}

/** One table with all its columns, between what it reads, back to Bronze, and what reads it, on to Gold. */
export function lineageDiagram(subject: TableNode): Lane[] {
  const own = [...subject.columns.values()];
  const isOutside = ({ owner }: ColumnNode) => owner !== subject;
  const [inputs, outputs] = [neighbours(own, 'inputs', isOutside), neighbours(own, 'outputs', isOutside)];
  const inSilver = (columns: readonly ColumnNode[]) => columns.filter(({ layer }) => layer === 'silver');
  const lanes = [
    byTable(neighbours(inSilver(inputs), 'inputs', isOutside)),
    byTable(inputs),
    new Map([[subject, own]]),
    byTable(outputs),
    byTable(neighbours(inSilver(outputs), 'outputs', isOutside)),
  ]
    .filter((groups) => groups.size > 0)
    .map(stack);
  return lanes.map(({ heights, ...lane }, index) => ({
    ...lane,
    lines: linesBetween(heights, lanes[index + 1]?.heights),
    loops: lane.boxes[0]?.table === subject ? linesBetween(heights, heights) : [],
  }));
}
