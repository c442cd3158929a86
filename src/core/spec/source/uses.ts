import type { Column, Model, Table } from '../../model';
import { findNamed, hasName, historyColumns, isGenerated, sameName } from '../../model';
import { type Field, id, scan, soleReference, usageOf } from '../../sql';
import { closureQuery } from '../bridges/closure';
import { closureOf } from '../bridges/closure-parts';
import { changePointQuery } from '../change-points/query';
import { type LoadContext, openContext } from '../context';
import { generatedRows, holidayScope } from '../generated/rows';
import { operandsOf } from '../lookups';
import { AT, deleteExtras, orderExtras, sequenceOf } from '../sequence';
import { hiddenExtras, type Shape, shapeOf, sourceExpressions } from '../shape';
import { fromClause } from './from-clause';
import type { Relation } from './relations';
import { columnsRead, mainRelation } from './relations';
import { type Read, SourceScope } from './scope';
import { branchContext, branchExtras, unionOf } from './union';

export interface ColumnName {
  readonly table: string;
  readonly column: string;
}

/** One reason why a table needs a column of a source. */
export interface Use {
  readonly source: Relation;
  readonly name: string;
  readonly type?: string;
  readonly likelyType?: string;
  readonly values: readonly string[];
  readonly feeds?: ColumnName;
  readonly matches?: ColumnName;
}

/** An expression that the load evaluates, the Gold column that it helps to fill, and the column it must equal. */
interface Demand {
  readonly text: string;
  readonly feeds?: Column;
  readonly equals?: Column;
  readonly matches?: ColumnName;
}

function optionDemands(context: LoadContext, shape: Shape): Demand[] {
  const { from } = historyColumns(context.table);
  const lookups = shape.lookups.flatMap((lookup) =>
    operandsOf(lookup).map((operand) => ({
      text: operand.expression,
      feeds: lookup.column,
      equals: operand.column,
      matches: operand === lookup.asOf ? undefined : { table: lookup.dimension.name, column: operand.column.name },
    })),
  );
  const [order] = sequenceOf(context.table);
  const sequence = order === undefined ? [] : [{ text: order, feeds: from, equals: from }];
  return [...lookups, ...sequence, ...sourceExpressions(context).map((text) => ({ text }))];
}

function useOf(table: Table, source: Relation, read: Read, demand: Omit<Demand, 'text'>): Use {
  const { name, text, column } = read;
  const whole = soleReference(text, [read.input?.alias ?? source.name]) !== undefined;
  const result = (column ?? demand.equals)?.type;
  const { likelyType, values } = usageOf(name, text, result);
  const copied = column ? column.lineage?.transformation !== 'CAST' : demand.matches !== undefined;
  return {
    source,
    name,
    type: read.type ?? (whole && copied ? result : undefined),
    likelyType: whole ? result : likelyType,
    values,
    feeds: demand.feeds && { table: table.name, column: demand.feeds.name },
    matches: whole ? demand.matches : undefined,
  };
}

function lineageUses(context: LoadContext): Use[] {
  const trace = (demand: Omit<Demand, 'text'>, evaluate: (scope: SourceScope) => unknown) => {
    const scope = new SourceScope(context);
    evaluate(scope);
    const { main, joined } = scope.inputs;
    const undeclared = [main, ...joined].find(({ columns }) => !columns) ?? main;
    return scope.reads.map((read) => useOf(context.table, read.input ?? undeclared, read, demand));
  };
  if (closureOf(context.table)) return trace({}, closureQuery);
  const shape = shapeOf(context);
  const columns = shape.copied.flatMap((column) => trace({ feeds: column }, (scope) => scope.column(column)));
  if (context.load.change_points) return [...columns, ...trace({}, changePointQuery)];
  return [
    ...columns,
    ...optionDemands(context, shape).flatMap((demand) => trace(demand, (scope) => scope.expression(demand.text, []))),
    ...trace({}, (scope) => fromClause(scope)),
  ];
}

/** What the further sources of a union must have. */
function unionUses(context: LoadContext): Use[] {
  const { table } = context;
  if (unionOf(table).length === 0) return [];
  const shape = shapeOf(context);
  const { sequence, arrival } = orderExtras(context, shape, false);
  const request = {
    columns: shape.copied,
    extras: [...hiddenExtras(shape), ...sequence, ...arrival, ...deleteExtras(context)],
  };
  const demandOf = ({ name }: Field): Omit<Demand, 'text'> => {
    const lookup = shape.lookups.find(({ match }) => match.some(({ field }) => field.name === name));
    const matched = lookup?.match.find(({ field }) => field.name === name)?.column;
    const own = name === AT.name ? shape.history.from : findNamed(shape.copied, name);
    const matches = lookup && matched && { table: lookup.dimension.name, column: matched.name };
    return { feeds: own ?? lookup?.column, equals: own ?? matched, matches };
  };
  return unionOf(table).flatMap((branch, index) => {
    const scope = new SourceScope(branchContext(context, branch, index));
    const uses = (text: string, demand: Omit<Demand, 'text'>) =>
      scope.trace(() => scope.expression(text, [])).reads.map((read) => useOf(table, scope.inputs.main, read, demand));
    const mapped = branchExtras(context, branch, index, request).flatMap((extra) =>
      uses(extra.expression, demandOf(extra)),
    );
    return [...mapped, ...uses(branch.where ?? 'TRUE', {})];
  });
}

function holidayUses(context: LoadContext): Use[] {
  const scope = new SourceScope(context);
  const holidays = holidayScope(scope);
  if (!holidays) return [];
  generatedRows(scope, holidays);
  const isDay = ({ name }: Read) => sameName(name, context.load.dates?.holidays?.date ?? '');
  return holidays.reads.map((read) => {
    const use = useOf(context.table, holidays.inputs.main, read, {});
    return isDay(read) ? { ...use, likelyType: 'DATE' } : use;
  });
}

function writtenUses(context: LoadContext, query: string): Use[] {
  const { table } = context;
  const shape = shapeOf(context);
  const [demands, copied] = [optionDemands(context, shape), shape.copied];
  const wanted = [...copied, ...demands.flatMap(({ text }) => scan(text).references)];
  const reads = columnsRead(context, query, wanted);
  const texts = [query, ...demands.map(({ text }) => text)].join('\n;');
  return reads.flatMap(({ source, name, output, feeds }) => {
    const usage = usageOf(name, texts);
    // A result column that is made of this one alone stands for it, though trimmed or cast.
    const isSole = (result: string) => reads.every((read) => sameName(read.name, name) || !hasName(read.feeds, result));
    const ofColumns = copied
      .filter((column) => hasName(feeds, column.name))
      .map((column): Use => {
        if (sameName(column.name, output ?? ''))
          return useOf(table, source, { name, column, text: id(name).text }, { feeds: column });
        const likelyType = isSole(column.name) ? usageOf(name, texts, column.type).likelyType : undefined;
        return { source, name, likelyType, values: [], feeds: { table: table.name, column: column.name } };
      });
    const ofDemands = demands
      .filter(({ text }) => scan(text).references.some((reference) => hasName(feeds, reference.name)))
      .map((demand): Use => {
        const result = soleReference(demand.text)?.name;
        const use = useOf(table, source, { name, text: id(name).text }, demand);
        if (result !== undefined && sameName(result, output ?? '')) return use;
        const matches = result !== undefined && isSole(result) ? use.matches : undefined;
        return { source, name, values: [], feeds: use.feeds, matches, likelyType: matches && use.likelyType };
      });
    return [...ofColumns, ...ofDemands, { source, name, ...usage }];
  });
}

/** Every use that a table's load makes of a column of its sources, in Silver or in Gold. */
export function allUsesOf(model: Model, table: Table): Use[] {
  // What a sample lacks is still needed of it.
  const { context } = openContext({ ...model, sampleHeaders: undefined }, table);
  // Unless a union takes the lack to mean NULL.
  const sampled = openContext(model, table).context;
  const { sourceSql } = table;
  if (isGenerated(table) && sourceSql === undefined) return holidayUses(context);
  const sourced = mainRelation(context) !== undefined;
  return !sourced
    ? []
    : sourceSql === undefined
      ? [...lineageUses(context), ...unionUses(sampled)]
      : writtenUses(context, sourceSql);
}

/** Those of Silver columns. */
export function usesOf(model: Model, table: Table): Use[] {
  const silver = allUsesOf(model, table).filter(({ source }) => source.layer === 'silver');
  const declared = [...new Map(silver.map(({ source }) => [source.name, source])).values()].flatMap((source) => {
    const { key = [], sequenceBy = [] } = source.source?.declared ?? {};
    return [...key, ...sequenceBy].map((name) => ({ source, name, values: [] }));
  });
  return [...silver, ...declared];
}
