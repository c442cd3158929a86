import { editor } from 'monaco-editor/editor';
import type { Theme } from '../../../store/view';
import { cssColour } from '../css-colour';

const TOKENS = {
  '': '--text',
  comment: '--text-muted',
  keyword: '--accent',
  type: '--info',
  string: '--success',
  'string.sql': '--success',
  'string.yaml': '--text',
  number: '--warning',
  variable: '--warning',
  operators: '--text-muted',
};

const PARTS = {
  'editor.background': '--surface',
  'editor.foreground': '--text',
  'editor.lineHighlightBackground': '--surface-hover',
  'editorLineNumber.foreground': '--text-muted',
  'editorLineNumber.dimmedForeground': '--text-muted',
  'editorLineNumber.activeForeground': '--text',
  'editorIndentGuide.background1': '--border',
  'editorWidget.background': '--surface-raised',
  'editorWidget.border': '--border-strong',
  'editorError.foreground': '--danger',
  'editorWarning.foreground': '--warning',
  'editorInfo.foreground': '--info',
  'editorSuggestWidget.selectedBackground': '--accent-soft',
  'editorSuggestWidget.selectedForeground': '--text',
  'editorSuggestWidget.selectedIconForeground': '--accent',
  'editorSuggestWidget.highlightForeground': '--accent',
  'editorSuggestWidget.focusHighlightForeground': '--accent',
  'diffEditor.insertedLineBackground': '--success-soft',
  'diffEditor.removedLineBackground': '--danger-soft',
  focusBorder: '--accent',
};

/** Paints every editor in the page's present colours. */
export function applyTheme(theme: Theme) {
  editor.defineTheme(theme, {
    base: theme === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: Object.entries(TOKENS).map(([token, name]) => ({ token, foreground: cssColour(name) })),
    colors: Object.fromEntries(Object.entries(PARTS).map(([part, name]) => [part, cssColour(name)])),
  });
  editor.setTheme(theme);
}
