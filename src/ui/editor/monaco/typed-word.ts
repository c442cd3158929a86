import { type editor, type Position, Range } from 'monaco-editor/editor';

/** The part of a word before the cursor, which a completion replaces. */
export function typedWord(text: editor.ITextModel, position: Position): Range {
  const { startColumn, endColumn } = text.getWordUntilPosition(position);
  return new Range(position.lineNumber, startColumn, position.lineNumber, endColumn);
}
