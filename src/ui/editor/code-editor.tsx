import { lazy, Suspense } from 'react';
import { Progress } from '../kit/empty-state';
import type { CodeEditorProps } from './monaco/monaco-editor';

const MonacoEditor = lazy(() => import('./monaco/monaco-editor'));
const MonacoDiff = lazy(() => import('./monaco/monaco-diff'));

const loading = <Progress label="Loading the editor" />;

/** Monaco, loaded on first use. It fills its parent. */
export const CodeEditor = (props: CodeEditorProps) => (
  <Suspense fallback={loading}>
    <MonacoEditor key={props.id} {...props} />
  </Suspense>
);

export const SqlDifference = (props: { before: string; after: string }) => (
  <Suspense fallback={loading}>
    <MonacoDiff {...props} />
  </Suspense>
);
