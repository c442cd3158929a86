import { logicOf } from '../../../core/load/copies';
import { findNamed, hasName, sameName, unqualified } from '../../../core/model/names';
import { patternOf, roleOf, surrogateKey } from '../../../core/model/questions';
import type { Column, Table } from '../../../core/model/types';
import type { SourceSummary } from '../../../core/preview/workbench/workbench';
import { dispatch } from '../../../store/edits';
import { Select } from '../../kit/field';
import styles from './data.module.css';

/** What fills a column that no source column feeds. */
function filledBy(table: Table, column: Column): string | undefined {
  const role = roleOf(table, column);
  if (role === 'history' || role === 'audit') return 'Filled by the load';
  if (column === surrogateKey(table) && !column.lineage?.silverColumns.length) return 'Made from the business key';
  if (hasName(Object.keys(table.load.lookups ?? {}), column.name) || column.lineage?.transformation === 'LOOKUP')
    return `Looked up in ${table.foreignKeys.find(({ columns }) => hasName(columns, column.name))?.table ?? 'a dimension'}`;
  if (patternOf(table) === 'date') return 'From the calendar';
  if (table.sourceSql !== undefined) return 'From the source query';
  const logic = logicOf(column);
  return logic && !hasName(column.lineage?.silverColumns ?? [], logic) ? logic : undefined;
}

function SourcePicker({ table, column, sources }: { table: Table; column: Column; sources: readonly SourceSummary[] }) {
  const { silverTable = '', silverColumns = [] } = column.lineage ?? {};
  const wanted = silverColumns[0] ?? column.name;
  const named = findNamed(sources, unqualified(silverTable));
  const offered = sources.flatMap((source) =>
    source.columns.map((name) => ({ source, name, value: `${source.name}.${name}` })),
  );
  const current = offered.find(({ source, name }) => sameName(name, wanted) && (!named || source === named));
  const options = offered.map(({ value, name }) => ({ value, label: sources.length > 1 ? value : name }));
  const pick = (value: string) => {
    const picked = offered.find((each) => each.value === value);
    if (!picked) return;
    const patch = {
      silverColumn: picked.name,
      ...((sources.length > 1 || silverTable) && { silverTable: picked.source.name }),
    };
    void dispatch({ type: 'updateColumn', file: table.file, column: column.name, patch });
  };
  return (
    <Select
      aria-label={`Source of ${column.name}`}
      aria-invalid={!current}
      value={current?.value ?? ''}
      options={current ? options : [{ value: '', label: `${wanted} is missing: pick a column` }, ...options]}
      onChange={pick}
    />
  );
}

/** A source picker for each Gold column. */
export function Mapping({ table, sources }: { table: Table; sources: readonly SourceSummary[] }) {
  const own = sources.filter(({ direct }) => direct);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and may hold nothing that takes the focus
    <section className={styles.mapping} aria-label="Column mapping" tabIndex={0}>
      {table.columns.map((column, at) => {
        const filled = filledBy(table, column);
        return (
          <div key={at}>
            <code title={column.name}>{column.name}</code>
            <span className="muted" aria-hidden>
              ←
            </span>
            {filled ? (
              <span className="muted" title={filled}>
                {filled}
              </span>
            ) : (
              <SourcePicker table={table} column={column} sources={own} />
            )}
          </div>
        );
      })}
    </section>
  );
}
