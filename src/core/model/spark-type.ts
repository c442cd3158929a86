import { memoize } from './memoize';

const SIMPLE = [
  'STRING',
  'BOOLEAN',
  'TINYINT',
  'SMALLINT',
  'INT',
  'BIGINT',
  'FLOAT',
  'DOUBLE',
  'DATE',
  'TIMESTAMP',
  'TIMESTAMP_NTZ',
  'BINARY',
  'VARIANT',
] as const;

export type SparkType =
  | { readonly kind: (typeof SIMPLE)[number] }
  | { readonly kind: 'DECIMAL'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'VARCHAR' | 'CHAR'; readonly length: number }
  | { readonly kind: 'ARRAY'; readonly element: SparkType }
  | { readonly kind: 'MAP'; readonly key: SparkType; readonly value: SparkType }
  | { readonly kind: 'STRUCT'; readonly fields: readonly { readonly name: string; readonly type: SparkType }[] };

const ALIASES = new Map([
  ['INTEGER', 'INT'],
  ['LONG', 'BIGINT'],
  ['SHORT', 'SMALLINT'],
  ['BYTE', 'TINYINT'],
  ['REAL', 'FLOAT'],
  ['DEC', 'DECIMAL'],
  ['NUMERIC', 'DECIMAL'],
  ['TIMESTAMP_LTZ', 'TIMESTAMP'],
]);
const MAX_TYPE_LENGTH = 10_000;

/** The parts of `a, b<c, d>` at the outermost level. */
function splitArguments(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/`[^`]*`|[^`]|`/g)) {
    if (token === '<' || token === '(') depth++;
    if (token === '>' || token === ')') depth--;
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}

function parseSized(name: string, text = ''): SparkType | undefined {
  const sizes = /^\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(text);
  if (text && !sizes) return undefined;
  const [precision, scale] = [Number(sizes?.[1] ?? 10), Number(sizes?.[2] ?? 0)];
  if (name === 'VARCHAR' || name === 'CHAR') return sizes && !sizes[2] ? { kind: name, length: precision } : undefined;
  return precision >= 1 && precision <= 38 && scale <= precision ? { kind: 'DECIMAL', precision, scale } : undefined;
}

function parseStruct(parts: string[]): SparkType | undefined {
  const fields = [];
  for (const part of parts) {
    const [, quoted, bare, rest = ''] = /^\s*(?:`([^`$]+)`|(\w+))(?:\s*:|\s)(.+)$/s.exec(part) ?? [];
    const [name, type] = [quoted ?? bare, parseType(rest)];
    if (!name || !type) return undefined;
    fields.push({ name, type });
  }
  return { kind: 'STRUCT', fields };
}

function readType(text: string): SparkType | undefined {
  if (text.length > MAX_TYPE_LENGTH) return undefined;
  const [, word = '', rest = ''] = /^(\w+)\s*(.*)$/s.exec(text.trim()) ?? [];
  const name = ALIASES.get(word.toUpperCase()) ?? word.toUpperCase();
  if (name === 'DECIMAL' || name === 'VARCHAR' || name === 'CHAR') return parseSized(name, rest);
  if (!rest) {
    const kind = SIMPLE.find((simple) => simple === name);
    return kind && { kind };
  }
  if (!rest.startsWith('<') || !rest.endsWith('>')) return undefined;
  const parts = splitArguments(rest.slice(1, -1));
  if (name === 'STRUCT') return parseStruct(parts);
  const [first, second] = parts.map(parseType);
  if (name === 'ARRAY' && parts.length === 1 && first) return { kind: name, element: first };
  if (name === 'MAP' && parts.length === 2 && first && second) return { kind: name, key: first, value: second };
  return undefined;
}

/** Undefined when the text is not a type that Spark accepts. */
export const parseType = memoize(readType);

export function printType(type: SparkType): string {
  switch (type.kind) {
    case 'DECIMAL':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'VARCHAR':
    case 'CHAR':
      return `${type.kind}(${type.length})`;
    case 'ARRAY':
      return `ARRAY<${printType(type.element)}>`;
    case 'MAP':
      return `MAP<${printType(type.key)}, ${printType(type.value)}>`;
    case 'STRUCT': {
      const field = (name: string) => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name}\``);
      return `STRUCT<${type.fields.map((each) => `${field(each.name)}: ${printType(each.type)}`).join(', ')}>`;
    }
    default:
      return type.kind;
  }
}

/** One spelling for equal types; a broken type stays as written. */
export function normalType(text: string): string {
  const type = parseType(text);
  return type ? printType(type) : text;
}

const isOneOf =
  (...kinds: SparkType['kind'][]) =>
  (text: string) => {
    const kind = parseType(text)?.kind;
    return kind !== undefined && kinds.includes(kind);
  };

export const isInteger = isOneOf('TINYINT', 'SMALLINT', 'INT', 'BIGINT');
export const isFloating = isOneOf('FLOAT', 'DOUBLE');
export const isNumeric = isOneOf('TINYINT', 'SMALLINT', 'INT', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL');
export const isTemporal = isOneOf('DATE', 'TIMESTAMP', 'TIMESTAMP_NTZ');
export const isText = isOneOf('STRING', 'VARCHAR', 'CHAR');
