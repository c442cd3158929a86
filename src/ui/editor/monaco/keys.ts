import { type editor, type IDisposable, KeyCode, KeyMod } from 'monaco-editor/editor';

const { CtrlCmd, Shift } = KeyMod;

const BINDINGS = {
  undo: [CtrlCmd | KeyCode.KeyZ],
  redo: [CtrlCmd | KeyCode.KeyY, CtrlCmd | Shift | KeyCode.KeyZ],
  run: [CtrlCmd | KeyCode.Enter],
  palette: [CtrlCmd | KeyCode.KeyK],
};

export const bind = (view: editor.IStandaloneCodeEditor, name: keyof typeof BINDINGS, run: () => unknown) =>
  view.addAction({
    id: `starsmith.${name}`,
    label: name,
    keybindings: BINDINGS[name],
    keybindingContext: 'editorTextFocus',
    run: () => void run(),
  });

/** Tab indents, so that Escape and then Tab is the way out for a keyboard. */
export function letEscapeFreeTab(view: editor.IStandaloneCodeEditor): IDisposable[] {
  const free = (tabFocusMode: boolean) => view.updateOptions({ tabFocusMode });
  return [
    view.onKeyDown(({ keyCode }) => {
      if (keyCode !== KeyCode.Tab && keyCode !== KeyCode.Shift) free(keyCode === KeyCode.Escape);
    }),
    view.onDidFocusEditorText(() => free(false)),
  ];
}
