import { FIRST_VALID_FROM, HISTORY_COLUMNS } from '../../edit';
import { freeName, hasName, sameName } from '../../model';
import { id } from '../../sql';
import { emptyTable, type ImportedColumn, type ImportedKey, type ImportedTable } from '../importer';
import { subjectOf } from '../key-likeness';
import { wordsOf } from '../words';
import type { EntityLink } from './links';
import { howToAggregate, subjectOfColumn } from './nature';
import type { ColumnProfile } from './profile';
import { namesOf, type ProposedDimension, type ProposedFact } from './proposal';

/** A table that a fact can point at, with the columns that a lookup matches. */
export interface Parent {
  readonly name: string;
  readonly key: { readonly name: string; readonly type: string };
  readonly businessKey: readonly string[];
  readonly keepsHistory: boolean;
}

const GENERIC = /^(id|key|code|name|description|type|no|number)$/;

const inSql = (column: ColumnProfile, qualified: boolean) =>
  (qualified ? id(column.source, column.name) : id(column.name)).text;

const joinOf = ({ column, parent: { source, key } }: EntityLink) => ({
  source: source.name,
  condition: `${inSql(column, true)} = ${inSql(key, true)}`,
});

/** An amount loses its currency sign, and a percentage becomes the fraction that it stands for. */
function copied(column: ColumnProfile, as: string, nullable?: boolean, qualified = false): ImportedColumn {
  const { source, name, type, formatting, pii } = column;
  const lineage = { silver_table: source, silver_column: name, transformation: as === name ? 'DIRECT_COPY' : 'RENAME' };
  if (!formatting) return { name: as, type, nullable, pii, lineage };
  const { signs, scale, isPercentage } = formatting;
  const number = `CAST(translate(${inSql(column, qualified)}, '${signs[0]}', '${signs[1]}') AS DECIMAL(18,${scale}))`;
  return {
    name: as,
    type: isPercentage ? `DECIMAL(20,${scale + 2})` : `DECIMAL(18,${scale})`,
    nullable,
    pii,
    lineage: {
      ...lineage,
      transformation: 'DERIVED_CALCULATION',
      transformation_logic: isPercentage ? `${number} * 0.01` : number,
    },
  };
}

/** Gives each column a name of its own in one table. `name` of `customers` becomes `customer_name`. */
function namer(reserved: readonly string[] = []) {
  const taken = [...reserved];
  const claim = (wanted: string) => {
    const name = freeName(wanted, taken);
    taken.push(name);
    return name;
  };
  const of = ({ name, source }: ColumnProfile, subject = subjectOf(source)) =>
    claim(GENERIC.test(name) || hasName(taken, name) ? `${subject}_${name}` : name);
  return { claim, of };
}

export function dimensionTable(name: string, dimension: ProposedDimension): { table: ImportedTable; parent: Parent } {
  const { subject, source, key, attributes, changing, sequence, operation, joins } = dimension;
  const [isJunk, keepsHistory, joined] = [key.length > 1, changing.length > 0, joins.length > 0];
  const history = keepsHistory ? Object.values(HISTORY_COLUMNS) : [];
  const names = namer(history.map((column) => column.name));
  const keyColumns = key.map((column) => copied(column, names.of(column), isJunk));
  const others = attributes.map((column) => copied(column, names.of(column), undefined, joined));
  const businessKey = keyColumns.map((column) => column.name);
  const surrogate = {
    name: names.claim(`${subject}_${hasName(businessKey, `${subject}_key`) ? 'sk' : 'key'}`),
    type: 'STRING',
  };
  const sparse = isJunk ? undefined : key.find(({ nulls }) => nulls > 0);
  const thing = subject.replaceAll('_', ' ');
  const table: ImportedTable = {
    ...emptyTable({ name }, { file: source }),
    kind: 'dimension',
    grain: isJunk
      ? `One row per combination of ${namesOf(key)}`
      : `One row per ${keepsHistory ? 'version of a ' : ''}${thing}`,
    scdType: isJunk ? undefined : keepsHistory ? 2 : 1,
    primaryKey: [surrogate.name],
    businessKey,
    columns: [{ ...surrogate, nullable: false }, ...keyColumns, ...others, ...history],
    load: {
      pattern: isJunk ? 'junk' : undefined,
      source,
      joins: joined ? joins.map(joinOf) : undefined,
      where: sparse && `${inSql(sparse, joined)} IS NOT NULL`,
      sequence_by: sequence && inSql(sequence, joined),
      delete_when: operation && `lower(${inSql(operation, joined)}) IN ('d', 'delete', 'deleted')`,
      first_valid_from: keepsHistory ? FIRST_VALID_FROM : undefined,
      unknown_member: true,
    },
  };
  return { table, parent: { name, key: surrogate, businessKey, keepsHistory } };
}

interface Parents {
  readonly dimensions: ReadonlyMap<ProposedDimension, Parent>;
  readonly calendar?: Parent;
}

interface Lookup {
  readonly parent: Parent;
  readonly wanted: string;
  readonly values: readonly string[];
  readonly optional?: boolean;
  /** A calendar's key spells out its date, and so is as personal as that. */
  readonly pii?: boolean;
}

function lookupsOf({ references, columns, headers }: ProposedFact, { dimensions, calendar }: Parents) {
  const value = (column: ColumnProfile) => inSql(column, headers.length > 0);
  const accepted = references.flatMap((reference) => {
    const parent = dimensions.get(reference.dimension);
    return parent ? [{ ...reference, parent }] : [];
  });
  const moved = accepted.flatMap(({ dimension }) => dimension.attributes);
  const stranded = accepted.flatMap(({ dimension }) => dimension.stranded ?? []);
  const toDimensions = accepted.map(({ parent, columns: matched }): Lookup => {
    const hasRoles = accepted.filter((other) => other.parent === parent).length > 1;
    const wanted = hasRoles ? `${subjectOfColumn(matched[0]?.name ?? '')}_key` : parent.key.name;
    return { parent, wanted, values: matched.map(value) };
  });
  const dates = columns.filter((column) => column.nature === 'date' && !moved.includes(column));
  const toCalendar = dates.flatMap((date): Lookup[] => {
    const role = wordsOf(date.name).replace(/(^|_)(at|on|date|day|ts|time|timestamp|datetime)$/, '');
    const day = date.type === 'DATE' ? value(date) : `to_date(${value(date)})`;
    const wanted = `${role && `${role}_`}date_key`;
    return calendar ? [{ parent: calendar, wanted, values: [day], optional: date.nulls > 0, pii: date.pii }] : [];
  });
  // A business key stays on the fact, so that late history can move the row.
  const labels = accepted.flatMap(({ parent, columns: matched }) =>
    matched.filter(({ nature }) => nature !== 'identifier' && !parent.keepsHistory),
  );
  return { lookups: [...toDimensions, ...toCalendar], moved: [...moved, ...labels], stranded };
}

export function factTable(name: string, fact: ProposedFact, parents: Parents): ImportedTable {
  const { source, headers, grain, time } = fact;
  const { lookups, moved, stranded } = lookupsOf(fact, parents);
  const names = namer();
  const kept = fact.columns.filter(
    (column) => grain.includes(column) || stranded.includes(column) || !moved.includes(column),
  );
  const own = new Map(
    kept.map((column) => {
      const copy = copied(column, names.of(column), !grain.includes(column), headers.length > 0);
      // A header's amount repeats on each of its lines.
      const once = column.source === source.name ? {} : { aggregation: 'MAX', additivity: 'non_additive' };
      return [
        column,
        column.nature === 'measure' && !stranded.includes(column)
          ? { ...copy, ...howToAggregate(column.name, column.formatting?.isPercentage), ...once }
          : copy,
      ];
    }),
  );
  const keys = lookups.map((lookup) => ({ ...lookup, column: names.claim(lookup.wanted) }));
  const ownOf = (columns: readonly ColumnProfile[]) => columns.flatMap((column) => own.get(column) ?? []);
  const lookupOf = ({ parent, values, optional }: Lookup) => ({
    match: Object.fromEntries(parent.businessKey.map((column, at) => [column, values[at]])),
    as_of: parent.keepsHistory && time ? inSql(time, headers.length > 0) : undefined,
    on_miss: optional ? 'empty' : undefined,
  });
  const [single] = grain.length === 1 ? grain : [];
  const isSubject =
    single && (GENERIC.test(single.name) || sameName(subjectOfColumn(single.name), subjectOf(source.name)));
  const unit =
    grain.length === 0
      ? `row of ${source.name}`
      : isSubject
        ? subjectOf(source.name).replaceAll('_', ' ')
        : namesOf(grain);
  return {
    ...emptyTable({ name }, { file: source.name }),
    kind: 'fact',
    grain: `One row per ${unit}`,
    primaryKey: ownOf(grain).map((column) => column.name),
    foreignKeys: keys.map(
      ({ column, parent }): ImportedKey => ({ columns: [column], parent, references: [parent.key.name] }),
    ),
    columns: [
      ...ownOf(grain),
      ...keys.map(({ column, parent, optional = false, pii }) => ({
        name: column,
        type: parent.key.type,
        nullable: optional,
        pii,
      })),
      ...ownOf(kept.filter((column) => !grain.includes(column))),
    ],
    load: {
      source: source.name,
      mode: grain.length === 0 ? 'complete' : undefined,
      joins: headers.length > 0 ? headers.map(joinOf) : undefined,
      lookups: keys.length > 0 ? Object.fromEntries(keys.map((key) => [key.column, lookupOf(key)])) : undefined,
    },
  };
}
