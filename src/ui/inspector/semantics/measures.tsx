import { Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Column, StatedMeasure, Table } from '../../../core/model';
import { findColumn, findNamed, freeName, quoteName } from '../../../core/model';
import { mappingOf } from '../../../core/project';
import { additivityOf, measureColumns, rowCountName, semanticFact } from '../../../core/semantic';
import { useDesigner } from '../../../store/designer';
import { dispatch } from '../../../store/edits';
import { Button, IconButton } from '../../kit/button';
import { DraftScope } from '../../kit/use-draft';
import { ChoiceRow, LongTextRow, TextRow } from '../form/controls';
import { Section } from '../form/section';
import { useYamlFile } from '../form/use-yaml-file';
import styles from '../inspector.module.css';
import { partPlace } from '../places';
import { FormatRows } from './format-rows';

function useFact(table: Table) {
  return semanticFact(
    useDesigner((state) => state.model),
    table,
  );
}

/** Sets a key of the measure's entry, which is there only while it says something. */
function useEntry(table: Table, name: string) {
  const file = useYamlFile(table.file);
  const entry = findNamed(table.measures ?? [], name);
  const set = (key: string, value: unknown) => {
    if (!entry)
      return (
        value && dispatch({ type: 'appendValue', file: table.file, path: ['measures'], value: { name, [key]: value } })
      );
    const isLast = Object.keys(mappingOf(file.get(entry.path))).every((each) => ['name', key].includes(each));
    return file.set(value === undefined && isLast ? entry.path : [...entry.path, key], value);
  };
  return { entry, set };
}

function ColumnMeasure({ table, column }: { table: Table; column: Column }) {
  const { entry, set } = useEntry(table, column.name);
  const measure = findNamed(useFact(table).measures, column.name);
  const last = measure?.kind === 'column' ? measure.last : undefined;
  const isLevel = additivityOf(table, column) === 'semi_additive' && (!measure || last);
  const others = table.columns.filter((each) => !measureColumns(table).includes(each));
  return (
    <fieldset className={styles.card} aria-label={`Measure ${column.name}`}>
      <div className={styles.cardTitle}>
        <h3>{column.name}</h3>
      </div>
      <FormatRows format={entry?.format} onChange={(format) => set('format', format)} />
      {isLevel && (
        <ChoiceRow
          label="Last period by"
          value={entry?.over ?? ''}
          choices={{
            '': last && !entry?.over ? `Not stated: ${last.column.name}` : 'Not stated',
            ...Object.fromEntries(others.map(({ name }) => [name, name])),
          }}
          hint={last ? undefined : 'Pick the date, the time or the key to a calendar that dates this level.'}
          onChange={(over) => set('over', over || undefined)}
        />
      )}
    </fieldset>
  );
}

function selectName(card: HTMLElement | null) {
  const name = card?.querySelector('input');
  name?.focus();
  name?.select();
}

function CalculatedMeasure({ table, entry, isNew }: { table: Table; entry: StatedMeasure; isNew: boolean }) {
  const { set } = useEntry(table, entry.name);
  const fault = useFact(table).problems.find(({ at }) => at.path?.join() === [...entry.path, 'expression'].join());
  const target = { file: table.file, measure: entry.name };
  return (
    <fieldset className={styles.card} aria-label={`Measure ${entry.name}`} ref={isNew ? selectName : undefined}>
      <div className={styles.cardTitle}>
        <h3>{entry.name}</h3>
        <IconButton
          icon={Trash2}
          label={`Delete ${entry.name}`}
          onClick={() => dispatch({ type: 'deleteMeasure', ...target })}
        />
      </div>
      <TextRow
        label="Measure name"
        code
        value={entry.name}
        onChange={(name) => dispatch({ type: 'renameMeasure', ...target, name })}
      />
      <LongTextRow
        label="Expression"
        code
        value={entry.expression ?? ''}
        placeholder="profit / revenue"
        hint={fault?.message}
        onChange={(text) => set('expression', text)}
      />
      <LongTextRow
        label="Meaning"
        value={entry.description ?? ''}
        onChange={(text) => set('description', text || undefined)}
      />
      <FormatRows format={entry.format} onChange={(format) => set('format', format)} />
    </fieldset>
  );
}

/** Gives the name of the new measure, which starts as a ratio that works, to be changed. */
async function addCalculated(table: Table) {
  const taken = [...table.columns, ...(table.measures ?? [])].map(({ name }) => name);
  const names = [measureColumns(table)[0]?.name ?? [], rowCountName(table)].flat();
  const value = { name: freeName('new_measure', taken), expression: names.map(quoteName).join(' / ') };
  return (await dispatch({ type: 'appendValue', file: table.file, path: ['measures'], value }))
    ? value.name
    : undefined;
}

export default function Measures({ table }: { table: Table }) {
  const [added, setAdded] = useState<string>();
  const columns = measureColumns(table);
  const calculated = (table.measures ?? []).filter(
    ({ name, expression }) => expression !== undefined && !findColumn(table, name),
  );
  return (
    <Section title="Measures" note={columns.length + calculated.length} closed>
      {columns.map((column) => (
        <DraftScope key={column.path.join()} value={partPlace(table, 'measures', column.name)}>
          <ColumnMeasure table={table} column={column} />
        </DraftScope>
      ))}
      {calculated.map((entry) => (
        <DraftScope key={entry.path.join()} value={partPlace(table, 'measures', entry.name)}>
          <CalculatedMeasure table={table} entry={entry} isNew={entry.name === added} />
        </DraftScope>
      ))}
      <Button
        icon={Plus}
        variant="ghost"
        className={styles.add}
        onClick={async () => setAdded(await addCalculated(table))}
      >
        Add a calculated measure
      </Button>
    </Section>
  );
}
