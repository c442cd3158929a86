import {
  BOOLEAN,
  DOUBLE,
  decimal,
  fail,
  holdsType,
  INT,
  isIntegral,
  isNested,
  type SortKey,
  STRING,
  type Type,
  typeName,
  VOID,
} from '../../sql';
import { cast } from '../translate/cast';
import { implicitly, mismatch, strictlyCommonType, unify } from '../translate/coerce';
import {
  convert,
  fieldsOf,
  mapped,
  mayRaise,
  mustWait,
  nullOf,
  raise,
  reusing,
  sharing,
  text,
  truthOf,
  typed,
  type Value,
  when,
} from '../translate/value';
import { type Definition, formula, MANY, pairsOf, table, takes } from './define';

const truth = (sql: string) => typed(BOOLEAN, `(${sql})`);

/** Beside a decimal, an integer literal has only the digits that it shows. */
export function beside(value: Value, other: Value): Value {
  if (
    !isIntegral(value.type) ||
    other.type.kind !== 'DECIMAL' ||
    !value.bare ||
    !value.constant ||
    value.type.kind === 'TINYINT'
  )
    return value;
  return cast(value, decimal(value.constant.replace('-', '').length, 0));
}

function padded(values: readonly Value[]): readonly Value[] {
  const length = Math.max(...values.map(({ padding = 0 }) => padding));
  if (
    length === 0 ||
    !values.every(({ type, padding, constant }) => type.kind === 'STRING' && (padding || constant !== undefined))
  )
    return values;
  return values.map(({ sql }) => typed(STRING, `rtrim(${sql}, ' ')`));
}

export const isSortable = ({ type }: Pick<Value, 'type'>) => !holdsType(type, 'MAP') && !holdsType(type, 'VARIANT');

export function checkSortable(value: Pick<Value, 'type'>): void {
  if (!isSortable(value))
    fail('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', 'A MAP or a VARIANT cannot be compared or sorted.');
}

function comparable(values: readonly Value[], errorClass?: string, ordered = false): string[] {
  const { type, sql, values: same } = unify(padded(values), errorClass);
  checkSortable({ type });
  return ordered ? same.map(sortable) : sql;
}

/** Inside an array or a struct Spark sorts NULL first, and DuckDB last. */
export function sortable(value: Value): string {
  checkSortable(value);
  const { sql, type } = value;
  const key = (part: Value) => `{'known': ${part.sql} IS NOT NULL, 'key': ${sortable(part)}}`;
  if (type.kind === 'ARRAY') return mapped(sql, type.element, key);
  if (type.kind !== 'STRUCT') return sql;
  return sharing([value], (x) =>
    when(
      `${x.sql} IS NOT NULL`,
      `{${fieldsOf(x)
        .map((field, index) => `'f${index}': ${key(field)}`)
        .join(', ')}}`,
    ),
  );
}

export function sortSql(value: Value, { descending, nullsFirst }: SortKey): string {
  return `${sortable(value)}${descending ? ' DESC' : ''} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

export function compare(operator: string, a: Value, b: Value): Value {
  // Structs compare by position, whatever their fields are called.
  const named =
    a.type.kind === 'STRUCT' && b.type.kind === 'STRUCT'
      ? cast(b, {
          ...b.type,
          fields: b.type.fields.map((field, index) => ({ ...field, name: fieldName(a.type, index) })),
        })
      : b;
  return truth(
    comparable(
      [beside(a, b), beside(named, a)],
      'DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES',
      /^[<>]=?$/.test(operator),
    ).join(` ${operator} `),
  );
}

const fieldName = (type: Type, index: number) => (type.kind === 'STRUCT' && type.fields[index]?.name) || '';

/** The sign of the difference of two whole numbers that are written out, as a load's bound counts are. */
function knownOrder(a: Value, b: Value): number | undefined {
  if (!a.constant || !b.constant) return undefined;
  const { type, values } = unify([a, b]);
  const [x, y] = values.map(({ constant, sql }) =>
    /^-?\d+$/.test(constant ?? '') && !mayRaise(sql) ? constant : null,
  );
  return isIntegral(type) && x && y ? Math.sign(Number(BigInt(x) - BigInt(y))) : undefined;
}

const comparison = (operator: string) =>
  takes(2, 2, (a, b) => {
    const [compared, order] = [compare(operator, a, b), /^[<=>]+$/.test(operator) ? knownOrder(a, b) : undefined];
    return order === undefined ? compared : truthOf(operator.includes('<=>'.charAt(order + 1)));
  });

/** The terms that are known beforehand are folded away. Spark stops at the first that decides, and so must we. */
const connective = (word: 'AND' | 'OR') =>
  takes(1, MANY, (...given) => {
    const decides = word === 'OR';
    const terms = given.map((term) => implicitly(term, BOOLEAN).sql).filter((sql) => sql !== String(!decides));
    if (terms.includes(String(decides))) return truthOf(decides);
    if (terms.length === 0) return truthOf(!decides);
    const all = terms.join(` ${word} `);
    const last = terms.findLastIndex(mustWait);
    if (last <= 0) return terms.length > 1 ? truth(all) : typed(BOOLEAN, all);
    const branches = terms.slice(0, last).map((sql) => `WHEN ${decides ? '' : 'NOT '}${sql} THEN ${decides}`);
    return typed(BOOLEAN, `CASE ${branches.join(' ')} ELSE ${all} END`);
  });

const negation = takes(1, 1, (given) => {
  const { sql } = implicitly(given, BOOLEAN);
  return sql === 'true' || sql === 'false' ? truthOf(sql === 'false') : truth(`NOT ${sql}`);
});

const nullTest = (wanted: boolean) =>
  takes(1, 1, ({ sql, constant }) =>
    constant === undefined ? truth(`${sql} IS ${wanted ? '' : 'NOT '}NULL`) : truthOf((constant === null) === wanted),
  );

/** Conditions and results in turn, then the result for no match. A branch that can never be taken is left out. */
function conditional(...args: Value[]): Value {
  const pairs = pairsOf(args);
  const { type, sql } = unify([...pairs.map(([, result]) => result), ...args.slice(pairs.length * 2)]);
  const branches = pairs
    .map(([test], index) => ({
      test: test.type.kind === 'STRING' ? mismatch(test, 'a BOOLEAN') : implicitly(test, BOOLEAN).sql,
      result: sql[index],
    }))
    .filter(({ test }) => test !== 'false');
  const certain = branches.findIndex(({ test }) => test === 'true');
  const otherwise = branches[certain]?.result ?? sql[pairs.length] ?? nullOf(type).sql;
  const whens = (certain < 0 ? branches : branches.slice(0, certain)).map(
    ({ test, result }) => `WHEN ${test} THEN ${result}`,
  );
  if (whens.length > 0) return typed(type, `CASE ${whens.join(' ')} ELSE ${otherwise} END`);
  if (type.kind === 'BOOLEAN' && /^(true|false)$/.test(otherwise)) return truthOf(otherwise === 'true');
  // DuckDB would take a bare number for a position, and a bare string for any type.
  return typed(type, /^['\d]/.test(otherwise) ? convert(otherwise, type) : otherwise);
}

export const decodeSearch = (subject: Value, ...rest: Value[]) =>
  conditional(
    ...pairsOf(rest).flatMap(([search, result]) => [compare('IS NOT DISTINCT FROM', subject, search), result]),
    ...rest.slice(rest.length - (rest.length % 2)),
  );

/** DuckDB computes ahead of a `coalesce` whatever it has twice, and not ahead of a CASE. */
function firstKnown(...args: Value[]): Value {
  const { type, sql } = unify(args);
  const risky = sql.findIndex((each, index) => index > 0 && mayRaise(each));
  if (risky < 0) return typed(type, `coalesce(${sql.join(', ')})`);
  const known = typed(type, `coalesce(${sql.slice(0, risky).join(', ')})`);
  const rest = firstKnown(...sql.slice(risky).map((each) => typed(type, each))).sql;
  return typed(
    type,
    reusing([known], (x) => when(`${x} IS NULL`, rest, x)),
  );
}

const extreme = (name: string): Definition =>
  takes(2, MANY, (...args) => {
    strictlyCommonType(
      args.map(({ type }) => type),
      'DATATYPE_MISMATCH.DATA_DIFF_TYPES',
    );
    const { type, values, sql: each } = unify(args);
    if (!isNested(type)) return typed(type, `${name}(${each.join(', ')})`);
    const pick = (...all: Value[]) =>
      `list_select([${all.map(({ sql }) => sql).join(', ')}], list_grade_up([${all.map(sortable).join(', ')}], '${name === 'least' ? 'ASC' : 'DESC'}', 'NULLS LAST'))[1]`;
    return typed(type, sharing(values, pick));
  });

const nullIf = (a: Value, b: Value) =>
  typed(
    a.type,
    sharing([a, b], (x, y) => when(compare('=', x, y).sql, 'NULL', x.sql)),
  );
/** The second value is computed only for a NaN. */
function unlessNaN(first: Value, second: Value): Value {
  const isFloat = first.type.kind === 'FLOAT' && ['FLOAT', 'VOID'].includes(second.type.kind);
  const type = isFloat ? first.type : DOUBLE;
  const otherwise = implicitly(second, type).sql;
  return typed(
    type,
    reusing([implicitly(first, type)], (x) => when(`isnan(${x})`, otherwise, x)),
  );
}

const zero: Value = { type: INT, sql: '0', constant: '0' };
const raised = (message: Value) => raise('USER_RAISED_EXCEPTION', '{}', implicitly(message, STRING).sql);

export const LOGIC = table({
  '=': comparison('='),
  '<>': comparison('<>'),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '<=>, equal_null': comparison('IS NOT DISTINCT FROM'),
  and: connective('AND'),
  or: connective('OR'),
  not: negation,
  'is true': formula([BOOLEAN], BOOLEAN, (x) => `(${x} IS TRUE)`),
  'is false': formula([BOOLEAN], BOOLEAN, (x) => `(${x} IS FALSE)`),
  isnull: nullTest(true),
  isnotnull: nullTest(false),
  isnan: formula([DOUBLE], BOOLEAN, (x) => `coalesce(isnan(${x}), false)`),
  between: takes(3, 3, (...args) =>
    truth(sharing(args, (x, low, high) => `${compare('>=', x, low).sql} AND ${compare('<=', x, high).sql}`)),
  ),
  in: takes(2, MANY, (first, ...rest) => {
    if (first.type.kind === 'STRUCT') return truth(rest.map((each) => compare('=', first, each).sql).join(' OR '));
    const [operand, ...list] = comparable([first, ...rest]);
    return truth(`${operand} IN (${list.join(', ')})`);
  }),
  case: takes(3, MANY, conditional),
  'if, iff': takes(3, 3, conditional),
  coalesce: takes(1, MANY, firstKnown),
  'nvl, ifnull': takes(2, 2, firstKnown),
  nvl2: takes(3, 3, (x, a, b) => conditional(truth(`${x.sql} IS NOT NULL`), a, b)),
  nullif: takes(2, 2, nullIf),
  nullifzero: takes(1, 1, (x) => nullIf(x, zero)),
  zeroifnull: takes(1, 1, (x) => firstKnown(x, zero)),
  nanvl: takes(2, 2, unlessNaN),
  greatest: extreme('greatest'),
  least: extreme('least'),
  raise_error: takes(1, 1, (message) => typed(VOID, raised(message))),
  assert_true: takes(1, 2, (test, message = typed(STRING, "'The condition is not true!'")) =>
    typed(VOID, when(implicitly(test, BOOLEAN).sql, nullOf(VOID).sql, raised(message))),
  ),
  typeof: takes(1, 1, ({ type }) => {
    const constant = typeName(type)
      .replace(/[A-Z_]+(?![\w`]*:)/g, (word) => word.toLowerCase())
      .replace(/([,:]) /g, '$1')
      .replaceAll('`', '');
    return text(constant);
  }),
});
