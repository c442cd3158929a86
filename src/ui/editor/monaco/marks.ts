import { editor, languages, MarkerSeverity, Range } from 'monaco-editor/editor';
import type { Fix, Mark } from '../marks';

const SEVERITIES = { error: MarkerSeverity.Error, warning: MarkerSeverity.Warning, info: MarkerSeverity.Info };
const RUN_FIX = 'starsmith.fix';

const shown = new WeakMap<editor.ITextModel, readonly { mark: Mark; range: Range }[]>();

/** A word of SQL; in YAML, the rest of the line. */
function rangeOf(text: editor.ITextModel, { line = 1, column }: Mark): Range {
  const start = text.validatePosition({ lineNumber: line, column: column ?? 1 });
  const word = column && text.getLanguageId() === 'sql' ? text.getWordAtPosition(start) : undefined;
  const from = Math.max(start.column, text.getLineFirstNonWhitespaceColumn(start.lineNumber));
  return new Range(
    start.lineNumber,
    from,
    start.lineNumber,
    word?.endColumn ?? text.getLineMaxColumn(start.lineNumber),
  );
}

export function showMarks(text: editor.ITextModel, marks: readonly Mark[]) {
  const placed = marks.map((mark) => ({ mark, range: rangeOf(text, mark) }));
  shown.set(text, placed);
  const markers = placed.map(({ mark: { message, severity, rule }, range }) => ({
    ...range,
    message,
    code: rule,
    severity: SEVERITIES[severity],
  }));
  editor.setModelMarkers(text, 'starsmith', markers);
}

export function registerQuickFixes() {
  editor.registerCommand(RUN_FIX, (_, fix: Fix) => fix.run());
  languages.registerCodeActionProvider('*', {
    provideCodeActions: (text, { startLineNumber }) => ({
      actions: (shown.get(text) ?? [])
        .filter(({ range }) => range.startLineNumber === startLineNumber)
        .flatMap(({ mark }) => mark.fixes ?? [])
        .map((fix) => ({
          title: fix.title,
          kind: 'quickfix',
          command: { id: RUN_FIX, title: fix.title, arguments: [fix] },
        })),
      dispose() {},
    }),
  });
}
