import { editor } from 'monaco-editor/editor';
import { useLayoutEffect, useRef } from 'react';
import styles from '../editor.module.css';
import { EDITOR_OPTIONS } from './setup';

export default function MonacoDiff({ before, after }: { before: string; after: string }) {
  const container = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!container.current) return;
    const [original, modified] = [editor.createModel(before, 'sql'), editor.createModel(after, 'sql')];
    const view = editor.createDiffEditor(container.current, {
      ...EDITOR_OPTIONS,
      readOnly: true,
      renderOverviewRuler: false,
      renderGutterMenu: false,
      hideUnchangedRegions: { enabled: true },
      originalAriaLabel: 'Before',
      modifiedAriaLabel: 'After',
    });
    const texts = view.createViewModel({ original, modified });
    view.setModel(texts);
    return () => {
      for (const each of [view, texts, original, modified]) each.dispose();
    };
  }, [before, after]);
  return <div ref={container} className={styles.monaco} />;
}
