import type { Settings } from '../../model/settings';
import { fillSchemas } from '../deploy/schemas';
import { abilitiesOf, onDatabricks } from '../profiles';
import { type Dialect, firstValue, Inexpressible, readsHistory } from './dialect';

/** The prefix keeps a variable from being taken for a column. */
const variableName = (placeholder: string) => `starsmith_${placeholder}`;

export function sparkDialect(settings: Settings): Dialect {
  const { profile } = settings;
  const filled = (sql: string) => fillSchemas(sql, settings).replace(/\$\{(\w+)\}/g, (_, name) => variableName(name));
  const assign = (name: string, value: string) => [
    `DECLARE OR REPLACE VARIABLE ${variableName(name)} STRING`,
    `SET VAR ${variableName(name)} = ${value}`,
  ];
  return {
    folder: 'spark',
    prepare: [filled('CREATE SCHEMA IF NOT EXISTS ${gold}')],
    // A SQL warehouse knows the setting by another name, and has it on.
    settings: ["SET TIME ZONE 'UTC'", ...(profile === 'databricks' ? [] : ['SET spark.sql.ansi.enabled = true'])],
    declaresKeys: abilitiesOf(profile).declareKeys,
    statements: (sql) => [filled(sql)],
    bind(name, query) {
      if (!readsHistory(query)) return assign(name, `(${filled(firstValue(query))})`);
      if (!onDatabricks(profile))
        throw new Inexpressible("only Databricks lets a script read a table's latest version");
      return assign(name, `(SELECT CAST(max(version) AS STRING) FROM (${filled(query)}))`);
    },
    maintains: true,
    loadTime: assign('load_time', 'CAST(current_timestamp() AS STRING)'),
  };
}
