import { memoize } from '../model';
import { type Type, typeName } from '../sql';

const DUCKDB_NAMES = {
  VOID: 'INTEGER',
  STRING: 'VARCHAR',
  BOOLEAN: 'BOOLEAN',
  TINYINT: 'TINYINT',
  SMALLINT: 'SMALLINT',
  INT: 'INTEGER',
  BIGINT: 'BIGINT',
  FLOAT: 'FLOAT',
  DOUBLE: 'DOUBLE',
  DATE: 'DATE',
  TIMESTAMP: 'TIMESTAMP',
  TIMESTAMP_NTZ: 'TIMESTAMP',
  BINARY: 'BLOB',
  VARIANT: 'VARCHAR',
  CALENDAR_INTERVAL: 'INTERVAL',
};

const withoutControls = memoize((name) => name.replace(/\p{Cc}/gu, ' ') || ' ');

export const quoteName = memoize((name) => `"${withoutControls(name).replaceAll('"', '""')}"`);

/** Quoted DuckDB names for the attributes. Spark lets two share a name, and DuckDB does not. */
export function storedNames(attributes: readonly { readonly name: string }[]): string[] {
  const taken = new Set(['rowid']);
  return attributes.map(({ name }, index) => {
    let stored = withoutControls(name);
    while (taken.has(stored.toLowerCase())) stored += `_${index}`;
    taken.add(stored.toLowerCase());
    return quoteName(stored);
  });
}

export function duckType(type: Type): string {
  switch (type.kind) {
    case 'DECIMAL':
      return typeName(type);
    case 'INTERVAL':
      return 'BIGINT';
    case 'ARRAY':
      return `${duckType(type.element)}[]`;
    case 'MAP':
      return `MAP(${duckType(type.key)}, ${duckType(type.value)})`;
    case 'STRUCT': {
      const names = storedNames(type.fields);
      return `STRUCT(${type.fields.map((field, index) => `${names[index]} ${duckType(field.type)}`).join(', ')})`;
    }
    default:
      return DUCKDB_NAMES[type.kind];
  }
}
