import { abilitiesOf, fillSchemas } from '../../deploy';
import type { Model } from '../../model';
import { type Dialect, firstRow } from './dialect';

/** The prefix keeps a variable from being taken for a column. */
const variableName = (placeholder: string) => `starsmith_${placeholder}`;

export function sparkDialect({ settings, tables }: Model): Dialect {
  const { profile } = settings;
  // Delta 4.4 cannot MERGE into a table whose CHAR columns Spark pads as it reads.
  const hasChar = tables.some(({ columns }) => columns.some(({ type }) => /\bCHAR\(/i.test(type)));
  const own = ['SET spark.sql.ansi.enabled = true', ...(hasChar ? ['SET spark.sql.readSideCharPadding = false'] : [])];
  const filled = (sql: string) => fillSchemas(sql, settings).replace(/\$\{(\w+)\}/g, (_, name) => variableName(name));
  const assign = (names: readonly string[], query: string) => [
    ...names.map((name) => `DECLARE OR REPLACE VARIABLE ${variableName(name)} STRING`),
    `SET VAR (${names.map(variableName).join(', ')}) = (${query})`,
  ];
  return {
    folder: 'spark',
    prepare: ['${gold}', '${work}'].map((schema) => filled(`CREATE SCHEMA IF NOT EXISTS ${schema}`)),
    // A SQL warehouse knows the setting by another name, and has it on.
    settings: ["SET TIME ZONE 'UTC'", ...(profile === 'databricks' ? [] : own)],
    declaresKeys: abilitiesOf(profile).declareKeys,
    statements: (sql) => [filled(sql)],
    bind: (names, query) => assign(names, filled(firstRow(names, query))),
    maintains: true,
    loadTime: assign(['load_time'], 'SELECT CAST(current_timestamp() AS STRING)'),
  };
}
