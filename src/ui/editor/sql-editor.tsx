import { useId, useMemo } from 'react';
import { CodeEditor } from './code-editor';
import type { Mark } from './marks';

interface SqlEditorProps {
  readonly label: string;
  readonly value: string;
  readonly onChange: (text: string) => void;
  /** Ctrl+Enter. */
  readonly onRun?: () => void;
  readonly error?: Pick<Mark, 'message' | 'line' | 'column'>;
  readonly readOnly?: boolean;
}

/** Spark SQL that is no file of the project, so it has an undo history of its own. */
export function SqlEditor({ error, ...rest }: SqlEditorProps) {
  const id = useId();
  const marks = useMemo((): Mark[] => (error ? [{ ...error, severity: 'error' }] : []), [error]);
  return <CodeEditor id={`query/${id}`} language="sql" ownHistory marks={marks} {...rest} />;
}
