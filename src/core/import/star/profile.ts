import type { Cell, ResultColumn } from '../../emulator';
import { hasName, isTemporal } from '../../model';
import type { DroppedSource } from './dropped';
import { type Formatting, formattingOf } from './formatted';
import { type Nature, natureOf } from './nature';

export interface ColumnProfile extends ResultColumn {
  readonly source: string;
  readonly nature: Nature;
  readonly pii: boolean;
  readonly rows: number;
  readonly nulls: number;
  readonly distinct: number;
  /** The chance that two rows drawn at random hold the same value. */
  readonly sameness: number;
  /** Of dates: each year that occurs. */
  readonly years?: readonly number[];
  /** Set for text such as `12.5%` and `$1,200.00`. */
  readonly formatting?: Formatting;
}

export interface SourceProfile {
  readonly name: string;
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
}

const RARELY = 0.02;
/** An identifier that at most this share of the rows lack still identifies the others. */
const FEW_BLANKS = 0.1;

export const repeats = ({ rows, nulls, distinct }: ColumnProfile) => rows - nulls - distinct;

/** Whether so few rows repeat `key` that an unrelated column could well seem to depend on it. */
export const byChance = (key: ColumnProfile, column: ColumnProfile) => column.sameness ** repeats(key) >= RARELY;

/** A column with a number for each of its values. NULL is 0. */
interface Coded {
  readonly codes: Int32Array;
  readonly values: ReadonlyMap<Cell, number>;
}

/** Row by row, as the cells lie in memory. */
function coded({ rows, columns }: DroppedSource): Coded[] {
  const all = columns.map(() => ({ codes: new Int32Array(rows.length), values: new Map<Cell, number>([[null, 0]]) }));
  rows.forEach((cells, row) => {
    all.forEach(({ codes, values }, column) => {
      const cell = cells[column] ?? null;
      const code = values.get(cell) ?? values.size;
      if (code === values.size) values.set(cell, code);
      codes[row] = code;
    });
  });
  return all;
}

function profileOf(
  { name, personal = [] }: DroppedSource,
  field: ResultColumn,
  { codes, values }: Coded,
): ColumnProfile {
  const counts = new Int32Array(values.size);
  for (const code of codes) counts[code] = (counts[code] ?? 0) + 1;
  const texts = [...values.keys()].filter((value) => value !== null);
  const formatting = field.type === 'STRING' ? formattingOf(texts) : undefined;
  return {
    ...field,
    source: name,
    pii: hasName(personal, field.name),
    nature: formatting ? 'measure' : natureOf(field),
    rows: codes.length,
    nulls: counts[0] ?? 0,
    distinct: texts.length,
    sameness: counts.reduce((sum, count) => sum + count ** 2, 0) / codes.length ** 2,
    years: isTemporal(field.type) ? [...new Set(texts.map((text) => Number(text.slice(0, 4))))] : undefined,
    formatting,
  };
}

/** Questions about dropped data. Each costs one pass over the columns that it names. */
export class Profiler {
  private readonly columns = new Map<ColumnProfile, Coded>();

  load(source: DroppedSource): SourceProfile {
    const columns = coded(source).flatMap((column, at) => {
      const field = source.columns[at];
      if (!field) return [];
      const profile = profileOf(source, field, column);
      this.columns.set(profile, column);
      return profile;
    });
    return { name: source.name, rows: source.rows.length, columns };
  }

  private codesOf(column: ColumnProfile): Int32Array {
    return this.columns.get(column)?.codes ?? new Int32Array();
  }

  /** The rows that share each value of the key, and those in which a part of it is NULL. */
  private grouped(key: readonly ColumnProfile[]): { groups: number[][]; keyless: number[] } {
    const parts = key.map((column) => this.codesOf(column));
    const [groups, keyless] = [new Map<number | string, number[]>(), [] as number[]];
    const [only] = parts.length === 1 ? parts : [];
    for (let row = 0; row < (key[0]?.rows ?? 0); row++) {
      const value = only?.[row] ?? parts.map((part) => part[row]).join();
      const group = parts.some((part) => part[row] === 0) ? keyless : groups.get(value);
      if (group) group.push(row);
      else groups.set(value, [row]);
    }
    return { groups: [...groups.values()], keyless };
  }

  isUnique({ rows }: SourceProfile, columns: readonly ColumnProfile[]): boolean {
    if (columns.some(({ nulls }) => nulls > 0)) return false;
    if (columns.reduce((most, { distinct }) => most * distinct, 1) < rows) return false;
    return this.grouped(columns).groups.length === rows;
  }

  /**
   * For any column, how many of its values would be lost by keeping one per `key`. Zero is a dependency. Counting stops
   * at `enough`, so that a column which has nothing to do with the key costs a few rows.
   */
  conflicts(key: readonly ColumnProfile[]): (column: ColumnProfile, enough?: number) => number {
    const { groups, keyless } = this.grouped(key);
    const repeated = groups.filter((rows) => rows.length > 1);
    const isForgiven = key[0]?.nature === 'identifier' && keyless.length <= FEW_BLANKS * key[0].rows;
    return (column, enough = Number.POSITIVE_INFINITY) => {
      const codes = this.codesOf(column);
      let lost = isForgiven ? 0 : keyless.filter((row) => codes[row] !== 0).length;
      for (const rows of repeated) {
        if (lost >= enough) break;
        lost += new Set(rows.map((row) => codes[row])).size - 1;
      }
      return lost;
    };
  }

  /** Whether the column has a value in a row that lacks the key. */
  isStranded(column: ColumnProfile, key: ColumnProfile): boolean {
    const [own, keys] = [this.codesOf(column), this.codesOf(key)];
    return key.nulls > 0 && keys.some((code, row) => code === 0 && own[row] !== 0);
  }

  /** The share of a column's values that `key` holds too. */
  containment(column: ColumnProfile, key: ColumnProfile): number {
    const [own, theirs] = [column, key].map((each) => this.columns.get(each)?.values);
    const found = [...(own?.keys() ?? [])].filter((value) => value !== null && theirs?.has(value));
    return found.length / Math.max(column.distinct, 1);
  }
}
