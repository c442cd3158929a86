import type { Column, Settings, Table } from '../../model';
import { findColumn, isNumeric, isTemporal, isText, normalType, statedCatalog } from '../../model';
import type { RowCondition } from '../../semantic';
import { hasUnknownMember, openEndValue } from '../../spec';
import { type Lines, tmdl } from './tmdl';

const PARAMETERS = {
  DatabricksHost: 'The server hostname of the SQL warehouse, without https://.',
  DatabricksHttpPath: 'The HTTP path of the SQL warehouse, which starts with /sql/.',
  GoldCatalog: 'The catalog of the Gold tables, in lower case.',
  GoldSchema: 'The schema of the Gold tables, in lower case.',
};

export const PARAMETER_NAMES = Object.keys(PARAMETERS);

const coded = (character: string) => `#(${character.charCodeAt(0).toString(16).padStart(4, '0')})`;

const text = (value: string) => `"${value.replaceAll('"', '""').replace(/#(?=\()|[\p{Cc}\u2028\u2029`]/gu, coded)}"`;

export const field = ({ name }: Column) => (/^[a-z_]\w*$/i.test(name) ? `[${name}]` : `[#${text(name)}]`);

/** Power BI asks for those that have no value. Unity Catalog lists names in lower case, and M minds the case. */
export function parameters(settings: Settings): Lines[] {
  const values: Record<string, string | undefined> = {
    GoldCatalog: statedCatalog(settings, 'gold'),
    GoldSchema: settings.schemas.gold,
  };
  return Object.entries(PARAMETERS).map(([name, description]) => {
    const value = values[name] ? text(values[name].toLowerCase()) : 'null';
    const expression = [`${value} meta [IsParameterQuery = true, Type = "Text", IsParameterQueryRequired = true]`];
    return tmdl('expression', name, { description, expression });
  });
}

function constant(value: string | number | null, { type }: Column): string {
  if (value === null) return 'null';
  if (!isTemporal(type)) return isNumeric(type) ? String(Number(value)) : text(String(value));
  const parts = String(value).match(/\d+(\.\d+)?/g) ?? [];
  const numbers = [1, 1, 1, 0, 0, 0].map((otherwise, at) => Number(parts[at] ?? otherwise));
  return normalType(type) === 'DATE' ? `#date(${numbers.slice(0, 3).join(', ')})` : `#datetime(${numbers.join(', ')})`;
}

export function rowTest(table: Table, { column, test }: RowCondition): string {
  if (test === 'is_open_end') return `${field(column)} = ${constant(openEndValue(table, column), column)}`;
  return `${field(column)} = ${{ is_true: 'true', is_false: 'false', is_null: 'null' }[test]}`;
}

/** A date table has no blank day and no gap, so it goes without its unknown member. */
export function realDays(calendar: Table, day: Column): string[] {
  if (!hasUnknownMember(calendar)) return [];
  const key = findColumn(calendar, calendar.primaryKey[0] ?? '');
  if (key && (isNumeric(key.type) || isText(key.type))) return [`${field(key)} <> ${constant(-1, key)}`];
  return [null, '1900-01-01'].map((value) => `${field(day)} <> ${constant(value, day)}`);
}

/** A text that the query computes for each row. */
export interface AddedColumn {
  readonly name: string;
  readonly formula: string;
}

/** `Stored` names no `Kind`, so it finds a view too. Columns are added last, so that the warehouse can do all before. */
export function tableQuery(
  table: Table,
  columns: readonly Column[],
  tests: readonly string[],
  added: readonly AddedColumn[],
): Lines {
  const names = columns.map(({ name }) => text(name)).join(', ');
  const stepAfter = (count: number) => (count === 0 ? 'Columns' : `Added${count}`);
  const steps = [
    'Source = Databricks.Catalogs(DatabricksHost, DatabricksHttpPath, [])',
    'Catalog = Source{[Name = GoldCatalog, Kind = "Database"]}[Data]',
    'Schema = Catalog{[Name = GoldSchema, Kind = "Schema"]}[Data]',
    `Stored = Schema{[Name = ${text(table.name.toLowerCase())}]}[Data]`,
    ...(tests.length > 0 ? [`Kept = Table.SelectRows(Stored, each ${tests.join(' and ')})`] : []),
    `Columns = Table.SelectColumns(${tests.length > 0 ? 'Kept' : 'Stored'}, {${names}})`,
    ...added.map(
      ({ name, formula }, at) =>
        `${stepAfter(at + 1)} = Table.AddColumn(${stepAfter(at)}, ${text(name)}, each ${formula}, type text)`,
    ),
  ];
  const listed = steps.map((step, at) => `    ${step}${at < steps.length - 1 ? ',' : ''}`);
  return ['let', ...listed, 'in', `    ${stepAfter(added.length)}`];
}
