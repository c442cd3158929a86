/** A table, or a whole group of tables, to be given a cell of a grid. */
export interface Unit {
  column: number;
  row: number;
  readonly ties: Tie[];
  /** The units that should lie evenly to its left and right: a fact's dimensions. */
  readonly points: Unit[];
  /** The units that count this one among their points. */
  readonly hubs: Unit[];
}

interface Tie {
  readonly other: Unit;
  readonly weight: number;
}

export interface Grid {
  readonly columns: number;
  readonly rows: number;
}

// Edges leave a card by its sides, so a neighbour above or below is worse than one beside.
const SAME_COLUMN_COST = 1.1;
const ROW_COST = 0.7;
const LOPSIDED_COST = 0.12;
const GRAVITY = 0.02;
const [HOT, COLD] = [1.5, 0.02];

export const newUnit = (): Unit => ({ column: 0, row: 0, ties: [], points: [], hubs: [] });

export function tie(a: Unit, b: Unit, weight: number): void {
  a.ties.push({ other: b, weight });
  b.ties.push({ other: a, weight });
}

function lopsidedness(hub: Unit): number {
  let lean = 0;
  for (const point of hub.points) lean += Math.sign(point.column - hub.column);
  return LOPSIDED_COST * lean * lean;
}

function costOf(unit: Unit, grid: Grid): number {
  let cost = GRAVITY * ((unit.column - grid.columns / 2) ** 2 + (unit.row - grid.rows / 2) ** 2) + lopsidedness(unit);
  for (const { other, weight } of unit.ties) {
    const [across, down] = [Math.abs(unit.column - other.column), Math.abs(unit.row - other.row) * ROW_COST];
    const distance = Math.sqrt(across * across + down * down) + (across === 0 ? SAME_COLUMN_COST : 0);
    cost += weight * distance * (1 + distance / 6);
  }
  for (const hub of unit.hubs) cost += lopsidedness(hub);
  return cost;
}

/** Seeded, so that a design always gets the same layout. */
function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Gives each unit a cell of its own, with tied units close together, by simulated annealing. */
export function assignCells(units: readonly Unit[], grid: Grid, movesPerUnit: number): void {
  const random = seededRandom();
  const cells = new Array<Unit | undefined>(grid.columns * grid.rows).fill(undefined);
  const put = (unit: Unit | undefined, cell: number) => {
    cells[cell] = unit;
    if (!unit) return;
    unit.column = cell % grid.columns;
    unit.row = Math.floor(cell / grid.columns);
  };
  units.forEach(put);

  for (let round = 0; round < movesPerUnit; round++) {
    const temperature = HOT * (COLD / HOT) ** (round / movesPerUnit);
    for (const unit of units) {
      const [from, to] = [unit.row * grid.columns + unit.column, Math.floor(random() * cells.length)];
      const other = cells[to];
      const before = costOf(unit, grid) + (other ? costOf(other, grid) : 0);
      put(other, from);
      put(unit, to);
      const after = costOf(unit, grid) + (other ? costOf(other, grid) : 0);
      if (after <= before || random() < Math.exp((before - after) / temperature)) continue;
      put(other, to);
      put(unit, from);
    }
  }
}
