import { useId, useMemo } from 'react';
import { isView } from '../../../core/load/mode';
import { Button } from '../../kit/button';
import { CodeEditor } from '../code-editor';
import type { Mark } from '../marks';
import { ErrorNotice, Notice } from '../notice';
import { type DdlDraft, useDdlDraft } from './use-ddl-draft';
import type { PartProps } from './use-table-sql';

function hintOf({ table }: PartProps, draft?: DdlDraft) {
  if (table.stale) return 'The YAML has an error, so this is its last good state.';
  if (isView(table)) return 'A view follows from its source query. Edit that one.';
  return draft?.summary?.length
    ? `In the design: ${draft.summary.join(', ')}.`
    : 'What you type here changes the design.';
}

export function DdlEditor(props: PartProps) {
  const { table, sql } = props;
  const { draft, type, finish, drop, undo } = useDdlDraft(table);
  const fault = draft?.fault;
  const marks = useMemo((): Mark[] => (fault ? [{ ...fault, severity: 'error' }] : []), [fault]);
  return (
    <>
      <CodeEditor
        id={`ddl/${useId()}`}
        language="sql"
        label={`DDL of ${table.name}`}
        value={draft?.text ?? sql.generated.ddl}
        readOnly={table.stale || isView(table)}
        marks={marks}
        onChange={type}
        onBlur={finish}
        onRun={finish}
        onUndo={undo}
      />
      {fault ? (
        <ErrorNotice error={marks[0]} actions={<Button onClick={drop}>Discard</Button>} />
      ) : (
        <Notice tone={draft?.summary?.length ? 'success' : 'neutral'}>{hintOf(props, draft)}</Notice>
      )}
    </>
  );
}
