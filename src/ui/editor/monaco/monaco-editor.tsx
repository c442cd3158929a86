import { editor, Range, Uri } from 'monaco-editor/editor';
import { useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from 'react';
import { redo, undo } from '../../../store/edits';
import { openDialog } from '../../../store/view';
import styles from '../editor.module.css';
import { splicesBetween } from '../editor-text';
import { type Mark, NO_MARKS } from '../marks';
import { useSilverSources } from '../silver-sources';
import { bind, letEscapeFreeTab } from './keys';
import { knownSources } from './known-sources';
import { showMarks } from './marks';
import { EDITOR_OPTIONS } from './setup';

export interface Position {
  readonly line?: number;
  readonly column?: number;
  /** The user asked to go there, so the editor takes the focus. */
  readonly focus?: boolean;
}

export interface CodeEditorProps {
  /** Unique among the open editors. It picks the JSON Schema, and the cursor is remembered under it. */
  readonly id: string;
  readonly language: 'yaml' | 'sql' | 'plaintext';
  readonly label: string;
  /** With `\n` between lines. */
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly marks?: readonly Mark[];
  readonly readOnly?: boolean;
  /** Undo belongs to the text alone, not to the project's history. */
  readonly ownHistory?: boolean;
  /** The cursor goes here whenever this is a new object. */
  readonly target?: Position;
  /** The user moved the cursor. */
  readonly onCursor?: (offset: number, text: string) => void;
  readonly onBlur?: () => void;
  /** Ctrl+Enter. */
  readonly onRun?: () => void;
  /** Returns true when it has undone something that the project's history does not hold. */
  readonly onUndo?: () => boolean;
}

type View = editor.IStandaloneCodeEditor;

const FOLDING = { folding: true, lineDecorationsWidth: 2 };

const viewStates = new Map<string, editor.ICodeEditorViewState | null>();
const reached = new WeakSet<Position>();

/** Returns where the first change ends. */
function bringUpToDate(text: editor.ITextModel, value: string): number | undefined {
  const splices = splicesBetween(text.getValue(), value);
  const range = (start: number, end: number) => Range.fromPositions(text.getPositionAt(start), text.getPositionAt(end));
  const edits = splices.map(({ start, end, text }) => ({ range: range(start, end), text }));
  text.pushEditOperations(null, edits, () => null);
  return splices[0] && splices[0].start + splices[0].text.length;
}

function moveCursor(view: View, position: { lineNumber: number; column: number }) {
  view.setPosition(position);
  view.revealPositionInCenterIfOutsideViewport(position, editor.ScrollType.Immediate);
}

export default function MonacoEditor(props: CodeEditorProps) {
  const { id, language, label, value, marks = NO_MARKS, readOnly = false, ownHistory, target } = props;
  const container = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<View>();
  const busy = useRef({ syncing: false, travelling: 0 });
  const latest = useEffectEvent(() => props);

  useLayoutEffect(() => {
    if (!container.current) return;
    const text = editor.createModel(latest().value, language, Uri.from({ scheme: 'file', path: `/${id}` }));
    text.setEOL(editor.EndOfLineSequence.LF);
    text.updateOptions({ tabSize: 2, indentSize: 2, insertSpaces: true, trimAutoWhitespace: false });
    const view = editor.create(container.current, {
      ...EDITOR_OPTIONS,
      ...(language === 'yaml' && FOLDING),
      model: text,
    });
    view.restoreViewState(viewStates.get(id) ?? null);
    const travel = async (step: () => Promise<void>) => {
      busy.current.travelling++;
      await step();
      requestAnimationFrame(() => busy.current.travelling--);
    };
    const listeners = [
      text.onDidChangeContent(() => busy.current.syncing || latest().onChange(text.getValue())),
      view.onDidChangeCursorPosition(({ position, source, reason }) => {
        const moved = reason === editor.CursorChangeReason.Explicit && (source === 'keyboard' || source === 'mouse');
        if (moved) latest().onCursor?.(text.getOffsetAt(position), text.getValue());
      }),
      view.onDidBlurEditorWidget(() => latest().onBlur?.()),
      bind(view, 'palette', () => openDialog({ name: 'palette' })),
      ...(latest().onRun ? [bind(view, 'run', () => latest().onRun?.())] : []),
      ...(ownHistory
        ? []
        : [bind(view, 'undo', () => latest().onUndo?.() || travel(undo)), bind(view, 'redo', () => travel(redo))]),
      ...letEscapeFreeTab(view),
    ];
    setView(view);
    return () => {
      viewStates.set(id, view.saveViewState());
      for (const each of [...listeners, view, text]) each.dispose();
    };
  }, [id, language, ownHistory]);

  useLayoutEffect(() => {
    const text = view?.getModel();
    if (!view || !text || text.getValue() === value) return;
    busy.current.syncing = true;
    const changed = bringUpToDate(text, value);
    busy.current.syncing = false;
    if (busy.current.travelling > 0 && changed !== undefined) moveCursor(view, text.getPositionAt(changed));
  }, [view, value]);

  useEffect(() => {
    if (view?.getModel()) view.updateOptions({ readOnly, ariaLabel: label });
  }, [view, readOnly, label]);

  useEffect(() => {
    const text = view?.getModel();
    if (text) showMarks(text, marks);
  }, [view, marks]);

  useEffect(() => {
    if (!view?.getModel() || !target?.line || reached.has(target)) return;
    reached.add(target);
    moveCursor(view, { lineNumber: target.line, column: target.column ?? 1 });
    if (target.focus) view.focus();
  }, [view, target]);

  const sources = useSilverSources();
  useEffect(() => {
    knownSources.current = sources;
  }, [sources]);

  return <div ref={container} className={styles.monaco} />;
}
