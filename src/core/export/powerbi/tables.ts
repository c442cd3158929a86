import type { Report } from '../../deploy';
import type { Column, Table } from '../../model';
import { hasName, isInteger, isText, normalType, patternOf, roleOf, snakeCase, surrogateKey } from '../../model';
import type { Hierarchy, SemanticModel } from '../../semantic';
import type { PrintedMeasure } from './measures';
import { namespace, title } from './names';
import { realDays, rowTest, tableQuery } from './power-query';
import type { Link, ModelTable } from './stars';
import { assignment, type Lines, tmdl, tmdlName, tmdlText } from './tmdl';

export interface TableContext {
  readonly semantic: SemanticModel;
  readonly links: readonly Link[];
  readonly report: Report;
}

/** A calendar's names, and the numbers that put them in order. */
const ORDERS = [
  [/^month(_name|_name_short|_short_name|_abbr)?$/, /^month(_num|_number|_of_year)?$/],
  [/^(day|weekday|day_of_week)_(name|name_short|short_name|abbr)$/, /^(iso_)?(day_of_week(_num|_number)?|weekday)$/],
] as const;

/** Only where both columns are generated is each name sure to have one number. */
function orderOf({ gold, fields }: ModelTable, column: Column): string | undefined {
  const isGenerated = (each: Column) => patternOf(gold) === 'date' && each.lineage?.logic === undefined;
  const numbers = ORDERS.find(([names]) => names.test(snakeCase(column.name)))?.[1];
  if (!numbers || !isGenerated(column) || !isText(column.type)) return undefined;
  const order = [...fields].find(
    ([each]) => isGenerated(each) && isInteger(each.type) && numbers.test(snakeCase(each.name)),
  );
  return order && tmdlName(order[1].name);
}

/** The day of a calendar that can be marked as a date table. */
function markedDay({ gold, fields }: ModelTable, { semantic, report }: TableContext): Column | undefined {
  const day = semantic.dimensions.find(({ table }) => table === gold)?.day;
  if (!day || !fields.has(day)) return undefined;
  if (patternOf(gold) === 'date') return day;
  report('info', gold, `${gold.name} is not marked as a date table: only a generated calendar is sure to have no gap.`);
  return undefined;
}

/** Keys, bookkeeping, and the numbers that measures stand for. */
function hiddenColumns(table: ModelTable, { semantic, links }: TableContext): Set<Column | undefined> {
  const { gold } = table;
  const measures = semantic.facts.find((fact) => fact.table === gold)?.measures ?? [];
  return new Set([
    surrogateKey(gold),
    ...gold.columns.filter(({ name }) => patternOf(gold) === 'date' && hasName(gold.primaryKey, name)),
    ...links.flatMap(({ from, path }) => (from === table ? path.on.map((pair) => pair.from) : [])),
    ...links.flatMap(({ to, path }) =>
      to === table && path.weight ? [...path.on.map((pair) => pair.to), path.weight] : [],
    ),
    ...measures.flatMap((measure) => (measure.kind === 'column' ? measure.column : [])),
    ...gold.columns.filter((column) => roleOf(gold, column) === 'audit'),
  ]);
}

function hierarchiesOf({ gold, fields }: ModelTable, { semantic, report }: TableContext, taken: string[]): Lines[] {
  const free = namespace(taken);
  const print = ({ name, levels }: Hierarchy): Lines[] => {
    const missing = levels.find((level) => !fields.has(level));
    if (missing) {
      const message = `The hierarchy ${name} of ${gold.name} is left out with its level ${missing.name}.`;
      report('warning', gold, message, ['hierarchies']);
      return [];
    }
    const children = levels
      .flatMap((level) => fields.get(level)?.name ?? [])
      .map((level) => tmdl('level', level, { properties: { column: tmdlName(level) } }));
    return [tmdl('hierarchy', free(title(name), `${title(name)} Hierarchy`), { children })];
  };
  const meaning = [...semantic.facts, ...semantic.dimensions].find(({ table }) => table === gold);
  return meaning?.hierarchies.flatMap(print) ?? [];
}

const descriptionOf = ({ name, description, grain }: Table, role?: string) =>
  [role && `${name} in the role ${role}.`, description, grain && `Grain: ${grain}`].filter(Boolean).join('\n');

const DATE_FORMATS: Readonly<Record<string, string>> = {
  DATE: 'yyyy-mm-dd',
  TIMESTAMP: 'yyyy-mm-dd hh:nn:ss',
  TIMESTAMP_NTZ: 'yyyy-mm-dd hh:nn:ss',
};

export function tableTmdl(table: ModelTable, measures: readonly PrintedMeasure[], context: TableContext): Lines {
  const { name, gold, fields, conditions, combinedKeys, role } = table;
  const day = markedDay(table, context);
  const hidden = hiddenColumns(table, context);
  const columns = [...fields].map(([column, field]) =>
    tmdl('column', field.name, {
      description: column.description,
      properties: {
        dataType: field.dataType,
        isHidden: column !== day && hidden.has(column),
        isKey: column === day,
        formatString: DATE_FORMATS[normalType(column.type)],
        summarizeBy: 'none',
        sourceColumn: tmdlText(column.name),
        sortByColumn: orderOf(table, column),
      },
    }),
  );
  const keys = combinedKeys.map((key) =>
    tmdl('column', key.name, {
      properties: { dataType: 'string', isHidden: true, summarizeBy: 'none', sourceColumn: tmdlText(key.name) },
    }),
  );
  const taken = [...fields.values(), ...combinedKeys, ...measures].map((each) => each.name);
  const tests = [...conditions.map((condition) => rowTest(gold, condition)), ...(day ? realDays(gold, day) : [])];
  const source = assignment('source', tableQuery(gold, [...fields.keys()], tests, combinedKeys));
  const partition = tmdl('partition', name, { expression: ['m'], properties: { mode: 'import' }, children: [source] });
  return tmdl('table', name, {
    description: descriptionOf(gold, role),
    properties: { dataCategory: day && 'Time' },
    children: [
      ...measures.map(({ lines }) => lines),
      ...columns,
      ...keys,
      ...hierarchiesOf(table, context, taken),
      partition,
    ],
  });
}

export function relationshipsTmdl(links: readonly Link[]): Lines[] {
  const free = namespace();
  const end = ({ name }: ModelTable, column: string) => `${tmdlName(name)}.${tmdlName(column)}`;
  return links.map(({ from, to, on, path, isActive }) =>
    tmdl('relationship', free(`${from.name} to ${to.name}`), {
      properties: {
        isActive: !isActive && 'false',
        toCardinality: path.weight && 'many',
        fromColumn: end(from, on.from),
        toColumn: end(to, on.to),
      },
    }),
  );
}
