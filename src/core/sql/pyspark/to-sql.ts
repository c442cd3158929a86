import { parseType, printType } from '../../model/spark-type';
import { id, literal, userSql } from '../builder';
import { type Node, unreadable } from './python';
import { DISTINCT_NAMES, KEYWORDS, SQL_NAMES, takesValueAt } from './signatures';

type Call = Extract<Node, { kind: 'call' }>;

/** SQL, with the rank of its outermost operator, so that it gets brackets only where it needs them. */
interface Piece {
  readonly text: string;
  readonly rank: number;
}

const RANK = { lambda: 0, or: 1, and: 2, not: 3, test: 4, sum: 5, product: 6, sign: 7, atom: 8 };
const OPERATORS = new Map<string, readonly [string, number]>(
  Object.entries({
    '|': ['OR', RANK.or],
    '&': ['AND', RANK.and],
    '==': ['=', RANK.test],
    '!=': ['<>', RANK.test],
    ...Object.fromEntries(['<', '<=', '>', '>='].map((symbol) => [symbol, [symbol, RANK.test] as const])),
    '+': ['+', RANK.sum],
    '-': ['-', RANK.sum],
    ...Object.fromEntries(['*', '/', '%'].map((symbol) => [symbol, [symbol, RANK.product] as const])),
  } as const),
);
const TESTS = new Map(Object.entries({ like: 'LIKE', ilike: 'ILIKE', rlike: 'RLIKE', eqNullSafe: '<=>' }));
const BITWISE = new Map(Object.entries({ bitwiseAND: '&', bitwiseOR: '|', bitwiseXOR: '^' }));
const METHOD_FUNCTIONS = new Set(['contains', 'startswith', 'endswith', 'substr', 'isNaN']);
const CONSTANTS = new Map(Object.entries({ True: 'TRUE', False: 'FALSE', None: 'NULL' }));
const MODULES = /^(F|f|sf|fn|func|funcs|functions|T|types|datetime|decimal)$/;
const SORT = /^(asc|desc)(?:_(nulls_(?:first|last)))?$/;

const atom = (text: string): Piece => ({ text, rank: RANK.atom });
const atLeast = (rank: number, piece: Piece) => (piece.rank < rank ? `(${piece.text})` : piece.text);
const applied = (name: string, args: readonly Piece[]) => atom(`${name}(${args.map(({ text }) => text).join(', ')})`);
const flat = (nodes: readonly Node[]) => nodes.flatMap((node) => (node.kind === 'list' ? node.items : [node]));
const stringIn = (node: Node | undefined, what: string) =>
  node?.kind === 'string' ? node.text : unreadable(`${what} must be a string.`);

const isModule = (node: Node): boolean =>
  node.kind === 'name'
    ? MODULES.test(node.text)
    : node.kind === 'attribute' && (node.name === 'functions' || (node.name === 'datetime' && isModule(node.of)));

/** The function that a call names, with or without its module. Undefined for a method. */
function functionOf({ callee }: Call): string | undefined {
  const name =
    callee.kind === 'name' ? callee.text : callee.kind === 'attribute' && isModule(callee.of) ? callee.name : undefined;
  // People rename the functions that Python has too: spark_sum, _sum, sum_.
  return name?.replace(/^(spark_|_)|_$/g, '');
}

function typeOf(node: Node | undefined): string {
  const sizes =
    node?.kind === 'call'
      ? [...node.args, ...node.keywords.values()].map((size) => (size.kind === 'number' ? size.text : '?'))
      : [];
  const name =
    node?.kind === 'call'
      ? `${functionOf(node)?.replace(/Type$/, '').replace('NTZ', '_NTZ')}${sizes.length > 0 ? `(${sizes})` : ''}`
      : stringIn(node, 'a type');
  return printType(parseType(name) ?? unreadable(`${name} is not a Spark type.`));
}

function columnNamed(name: string): Piece {
  if (name === '*') return atom(name);
  return atom(
    id(
      ...(name.match(/`(?:[^`]|``)+`|[^.]+/g) ?? [name]).map((part) =>
        part.replace(/^`(.*)`$/s, '$1').replaceAll('``', '`'),
      ),
    ).text,
  );
}

/** A Python date or decimal with constant arguments. */
function pythonValue(name: string, args: readonly Node[]): Piece | undefined {
  const [first] = args;
  if (name === 'Decimal')
    return first && 'text' in first && /^-?\d+(\.\d+)?$/.test(first.text)
      ? atom(`${first.text}BD`)
      : unreadable('Decimal takes a plain number in quotes.');
  const parts = args.flatMap((arg) => (arg.kind === 'number' ? arg.text.padStart(2, '0') : []));
  if (!['date', 'datetime'].includes(name) || parts.length < 3 || parts.length < args.length) return undefined;
  const [day, [hour = '00', minute = '00', second = '00', micros]] = [
    parts.slice(0, 3).join('-').padStart(10, '0'),
    parts.slice(3),
  ];
  return atom(
    name === 'date'
      ? `DATE '${day}'`
      : `TIMESTAMP '${day} ${hour}:${minute}:${second}${micros ? `.${micros.padStart(6, '0')}` : ''}'`,
  );
}

function inOrder(name: string, { args, keywords }: Call): Node[] {
  const all = [...args];
  for (const [keyword, value] of keywords) {
    const index = KEYWORDS.get(name)?.indexOf(keyword) ?? -1;
    all[index < 0 ? unreadable(`pass ${keyword} to ${name} by position.`) : index + 1] = value;
  }
  // Only lag and lead can skip an argument: the offset.
  return Array.from(
    all,
    (arg) =>
      arg ??
      (['lag', 'lead'].includes(name) ? { kind: 'number', text: '1' } : unreadable(`${name} lacks an argument.`)),
  );
}

export class SqlWriter {
  /** The strings that were read as the names of columns. */
  readonly namedColumns: string[] = [];

  constructor(private readonly parameters: string[] = []) {}

  /** Where a string is a value. */
  value(node: Node): Piece {
    switch (node.kind) {
      case 'string':
        return atom(literal(node.text).text);
      case 'number':
        // A Python float is a DOUBLE, where SQL would read a DECIMAL.
        return atom(/^\d+$/.test(node.text) ? node.text : `${node.text}D`);
      case 'name':
        if (this.parameters.includes(node.text)) return atom(id(node.text).text);
        return atom(
          CONSTANTS.get(node.text) ??
            unreadable(`${node.text} is a Python variable. For a column, write col('${node.text}').`),
        );
      case 'list':
        return applied(
          'array',
          node.items.map((item) => this.value(item)),
        );
      case 'attribute':
      case 'index':
        return this.member(
          node.of,
          node.kind === 'index' ? node.index : { kind: 'string', text: node.name },
          node.kind === 'attribute',
        );
      case 'operator':
        return this.operation(node.symbol, node.operands);
      case 'lambda': {
        const names = node.parameters.map((name) => id(name).text).join(', ');
        const body = new SqlWriter([...this.parameters, ...node.parameters]).value(node.body);
        return { text: `${node.parameters.length > 1 ? `(${names})` : names} -> ${body.text}`, rank: RANK.lambda };
      }
      case 'call': {
        const name = functionOf(node);
        if (name !== undefined) return this.function(name, node);
        return node.callee.kind === 'attribute'
          ? this.method(node.callee.of, node.callee.name, node)
          : unreadable('only functions and methods can be called.');
      }
    }
  }

  /** Where a string names a column. */
  private column(node: Node): Piece {
    if (node.kind !== 'string') return this.value(node);
    this.namedColumns.push(node.text);
    return columnNamed(node.text);
  }

  private member(of: Node, key: Node, isField: boolean): Piece {
    if (of.kind === 'name' && !this.parameters.includes(of.text)) {
      const column = columnNamed(stringIn(key, "a column's name")).text;
      return atom(/^df\d*$|_df$|^df_/.test(of.text) ? column : `${id(of.text).text}.${column}`);
    }
    const base = atLeast(RANK.atom, this.value(of));
    return atom(isField ? `${base}.${id(stringIn(key, "a field's name")).text}` : `${base}[${this.value(key).text}]`);
  }

  private operation(symbol: string, operands: readonly Node[]): Piece {
    const [left = atom(''), right] = operands.map((operand) => this.value(operand));
    if (!right)
      return symbol === '~'
        ? { text: `NOT ${atLeast(RANK.atom, left)}`, rank: RANK.not }
        : { text: symbol + atLeast(RANK.atom, left), rank: RANK.sign };
    if (symbol === '**') return applied('power', [left, right]);
    const [word, rank] = OPERATORS.get(symbol) ?? unreadable(`a column has no operator ${symbol}.`);
    return { text: `${atLeast(rank === RANK.test ? RANK.sum : rank, left)} ${word} ${atLeast(rank + 1, right)}`, rank };
  }

  /** The `WHEN ... THEN ...` of a chain of `when` calls. */
  private branches(node: Node): string {
    const isMethod = node.kind === 'call' && functionOf(node) === undefined;
    const callee = node.kind === 'call' ? node.callee : undefined;
    const name = node.kind === 'call' ? (functionOf(node) ?? (callee?.kind === 'attribute' && callee.name)) : undefined;
    const [test, result] = node.kind === 'call' ? node.args : [];
    if (name !== 'when' || !test || !result)
      unreadable('when takes a condition and a value, and otherwise must follow it.');
    const before = isMethod && callee?.kind === 'attribute' ? `${this.branches(callee.of)} ` : '';
    return `${before}WHEN ${this.value(test).text} THEN ${this.value(result).text}`;
  }

  private function(name: string, node: Call): Piece {
    const args = inOrder(name, node);
    const [first] = args;
    if (name === 'col' || name === 'column') return columnNamed(stringIn(first, "a column's name"));
    if (name === 'lit' && first) return this.value(first);
    if (name === 'when') return atom(`CASE ${this.branches(node)} END`);
    if (name === 'expr') return { text: userSql(stringIn(first, "expr's argument")).text, rank: RANK.lambda };
    const constant = pythonValue(name, args);
    if (constant) return constant;
    if (!/^[a-z]\w*$/i.test(name) || /^(udf|eval|exec|open|str|float|int|bool)$/.test(name))
      unreadable(`${name} is Python code, not a column function.`);
    const pieces = (['array', 'struct', 'create_map'].includes(name) ? flat(args) : args).map((arg, index) =>
      takesValueAt(name, index) ? this.value(arg) : this.column(arg),
    );
    if (name === 'struct')
      return applied(
        name,
        pieces.map((piece, index) => atom(piece.text + aliasOf(flat(args)[index]))),
      );
    if (/^[lr]?trim$/.test(name)) pieces.reverse();
    if (name.startsWith('timestamp_') && SQL_NAMES.has(name))
      pieces[0] = atom(stringIn(first, 'a unit').replace(/\W/g, '').toUpperCase());
    const distinct = DISTINCT_NAMES.get(name);
    if (distinct) return atom(`${distinct}(DISTINCT ${pieces.map(({ text }) => text).join(', ')})`);
    return applied(SQL_NAMES.get(name) ?? name, pieces);
  }

  private method(of: Node, name: string, node: Call): Piece {
    const args = [...node.args, ...node.keywords.values()];
    const values = () => flat(args).map((arg) => this.value(arg));
    if (name === 'when') return atom(`CASE ${this.branches(node)} END`);
    if (name === 'otherwise' && args[0]) return atom(`CASE ${this.branches(of)} ELSE ${this.value(args[0]).text} END`);
    if ((name === 'getItem' || name === 'getField') && args[0]) return this.member(of, args[0], name === 'getField');
    const subject = this.value(of);
    const test = (rest: string): Piece => ({ text: `${atLeast(RANK.sum, subject)} ${rest}`, rank: RANK.test });
    const operands = (count: number) =>
      args.length === count
        ? values().map((value) => atLeast(RANK.sum, value))
        : unreadable(`${name} takes ${count} arguments.`);
    if (name === 'alias' || name === 'name') return subject;
    if (['cast', 'astype', 'try_cast'].includes(name))
      return atom(`${name === 'try_cast' ? 'TRY_' : ''}CAST(${subject.text} AS ${typeOf(args[0])})`);
    if (name === 'isNull' || name === 'isNotNull') return test(name === 'isNull' ? 'IS NULL' : 'IS NOT NULL');
    if (name === 'isin') return flat(args).length > 0 ? test(applied('IN ', values()).text) : atom('FALSE');
    if (name === 'between') return test(`BETWEEN ${operands(2).join(' AND ')}`);
    if (TESTS.has(name)) return test(`${TESTS.get(name)} ${operands(1)}`);
    if (BITWISE.has(name)) return atom(`(${atLeast(RANK.sum, subject)} ${BITWISE.get(name)} ${operands(1)})`);
    if (METHOD_FUNCTIONS.has(name)) return applied(name.toLowerCase(), [subject, ...values()]);
    if (name === 'over') return atom(`${subject.text} OVER (${args[0] ? this.window(args[0]) : ''})`);
    return unreadable(`Starsmith does not know the column method ${name}.`);
  }

  private window(start: Node): string {
    const clauses = new Map<string, string>();
    let node = start;
    for (; node.kind === 'call' && node.callee.kind === 'attribute'; node = node.callee.of) {
      const [{ name }, args] = [node.callee, flat(node.args)];
      const word = { partitionBy: 'PARTITION BY', orderBy: 'ORDER BY', rowsBetween: 'ROWS', rangeBetween: 'RANGE' }[
        name
      ];
      if (typeof word !== 'string') unreadable(`a window has no method ${name}.`);
      const text = word.endsWith('BY')
        ? args.map((arg) => this.sortKey(arg)).join(', ')
        : `BETWEEN ${args.map(frameBound).join(' AND ')}`;
      if (!clauses.has(word.charAt(0))) clauses.set(word.charAt(0), text && `${word} ${text}`);
    }
    const root = node.kind === 'call' ? node.callee : node;
    if (root.kind !== 'name' || !['Window', 'W'].includes(root.text))
      unreadable('write the window out, as in Window.partitionBy(...).orderBy(...).');
    return ['P', 'O', 'R'].flatMap((initial) => clauses.get(initial) || []).join(' ');
  }

  private sortKey(node: Node): string {
    if (node.kind !== 'call') return this.column(node).text;
    const name = functionOf(node);
    const method = node.callee.kind === 'attribute' ? node.callee : undefined;
    const [, direction, nulls] = SORT.exec(name ?? method?.name ?? '') ?? [];
    const key = name === undefined ? method?.of : node.args[0];
    if (!direction || !key) return this.value(node).text;
    return `${this.column(key).text} ${[direction, nulls?.replace('_', ' ') ?? []].flat().join(' ').toUpperCase()}`;
  }
}

function aliasOf(node: Node | undefined): string {
  const isAlias = node?.kind === 'call' && node.callee.kind === 'attribute' && node.callee.name === 'alias';
  return isAlias ? ` AS ${id(stringIn(node.args[0], 'an alias')).text}` : '';
}

function frameBound(node: Node): string {
  const [size] = node.kind === 'operator' && node.symbol === '-' && node.operands.length === 1 ? node.operands : [];
  if (size?.kind === 'number') return `${size.text} PRECEDING`;
  if (node.kind === 'number') return node.text === '0' ? 'CURRENT ROW' : `${node.text} FOLLOWING`;
  const known = node.kind === 'attribute' && /^(unboundedPreceding|unboundedFollowing|currentRow)$/.test(node.name);
  return known
    ? node.name.replace(/[A-Z]/, ' $&').toUpperCase()
    : unreadable("a frame's bound must be a whole number or one of Window's constants.");
}
