import type { Report } from '../../deploy';
import type { MeasureFormat } from '../../model';
import { findNamed, groupBy } from '../../model';
import type { ColumnMeasure, Measure } from '../../semantic';
import { measuresIn } from '../../semantic';
import { formatString, formulaDax, measureRef, ratio } from '../dax';
import { aggregate, closingSum, rowCount, valueCount, weighted } from './dax';
import { namespace, title } from './names';
import type { ModelTable, Star, Stars } from './stars';
import { type Lines, type TmdlObject, tmdl, tmdlText } from './tmdl';

const PREFIXES = { SUM: 'Total', AVG: 'Average', MIN: 'Minimum', MAX: 'Maximum' };

function titleOf(measure: Measure): string {
  const name = title(measure.name);
  if (measure.kind !== 'column') return name;
  const prefix = measure.last ? 'Closing' : PREFIXES[measure.aggregation];
  return `${prefix} ${name.replace(new RegExp(`^(${prefix}|${measure.aggregation}) `, 'i'), '')}`;
}

/** Weights turn whole numbers into fractions. */
function formatOf(table: ModelTable, measure: Measure, isWeighted: boolean): MeasureFormat {
  const isWhole =
    measure.kind === 'count' ||
    (measure.kind === 'column' &&
      measure.aggregation !== 'AVG' &&
      table.fields.get(measure.column)?.dataType === 'int64');
  return measure.format ?? { type: 'number', decimals: isWhole && !isWeighted ? 0 : 2 };
}

export interface PrintedMeasure {
  readonly name: string;
  readonly lines: Lines;
}

type Namer = (...choices: string[]) => string;

function starMeasures(star: Star, names: ReadonlyMap<Measure, string>, free: Namer, report: Report) {
  const { table, fact, ends } = star;
  const printed: PrintedMeasure[] = [];
  const add = (name: string, object: TmdlObject) => printed.push({ name, lines: tmdl('measure', name, object) });
  const refs = new Map<string, string>();
  const bridges = [...ends].flatMap(([{ weight }, bridge]) => (weight ? { bridge, weight } : []));

  /** A hidden measure holds whatever is too long to be written twice. */
  function inOneLine(expression: Lines, name: string): string {
    if (expression.length === 1) return expression.join();
    const hidden = free(name);
    add(hidden, { expression, properties: { isHidden: true } });
    return measureRef(hidden);
  }

  const shared = (whole: Lines, name: string) =>
    bridges.reduce(
      (inner, { bridge, weight }) => weighted(bridge, weight, inOneLine(inner, `${name} Before ${bridge.name}`)),
      whole,
    );

  function columnDax(measure: ColumnMeasure, name: string): Lines | string {
    const { column, aggregation, last } = measure;
    if (!table.fields.has(column)) return 'its column is left out';
    if (last) {
      const sum = table.fields.has(last.column) && closingSum(star, column, last);
      return sum ? shared(sum, name) : `${last.column.name} dates it, and that column or its relationship is left out`;
    }
    if (aggregation === 'SUM') return shared([aggregate(table, measure)], name);
    if (aggregation !== 'AVG' || bridges.length === 0) return [aggregate(table, measure)];
    const part = (whole: string, word: string) => inOneLine(shared([whole], `${name} ${word}`), `${name} ${word}`);
    const sum = aggregate(table, { ...measure, aggregation: 'SUM' });
    return [ratio(part(sum, 'Sum'), part(valueCount(table, column), 'Count'))];
  }

  /** The expression, or why there is none. */
  function daxOf(measure: Measure, name: string): Lines | string {
    if (measure.kind === 'calculated') {
      const missing = measuresIn(measure.formula).find((read) => !refs.has(read));
      return missing ? `it reads ${missing}` : formulaDax(measure.formula, (read) => refs.get(read) ?? '');
    }
    const unweighted = bridges.find(({ bridge, weight }) => !bridge.fields.has(weight));
    if (unweighted) return `the weight of ${unweighted.bridge.gold.name} is left out`;
    return measure.kind === 'count' ? shared([rowCount(table)], name) : columnDax(measure, name);
  }

  for (const measure of fact.measures) {
    const name = names.get(measure) ?? measure.name;
    const expression = daxOf(measure, name);
    if (typeof expression === 'string') {
      const stated = measure.kind === 'column' ? measure.column : findNamed(fact.table.measures ?? [], measure.name);
      const message = `The measure ${measure.name} of ${fact.table.name} is left out: ${expression}.`;
      report('warning', fact.table, message, stated?.path);
      continue;
    }
    refs.set(measure.name, measureRef(name));
    const properties = { formatString: tmdlText(formatString(formatOf(table, measure, bridges.length > 0))) };
    add(name, { description: measure.description, expression, properties });
  }
  return printed;
}

/** A measure's name is the whole model's, so those that two facts would share also name their fact. */
export function measuresByTable({ tables, stars }: Stars, report: Report): Map<ModelTable, PrintedMeasure[]> {
  const free = namespace(
    tables.flatMap(({ fields, combinedKeys }) => [...fields.values(), ...combinedKeys].map(({ name }) => name)),
  );
  const all = stars.flatMap(({ fact, table }) => fact.measures.map((measure) => ({ measure, table })));
  const names = new Map<Measure, string>();
  for (const [name, namesakes] of groupBy(all, ({ measure }) => titleOf(measure)))
    for (const { measure, table } of namesakes)
      names.set(measure, free(...(namesakes.length === 1 ? [name] : []), `${name} (${table.name})`));
  return new Map(stars.map((star) => [star.table, starMeasures(star, names, free, report)]));
}
