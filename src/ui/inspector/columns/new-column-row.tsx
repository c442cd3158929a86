import { Plus } from 'lucide-react';
import { type KeyboardEvent, useRef, useState } from 'react';
import { TypeAhead } from './cell-input';
import { completeType } from './complete-type';
import styles from './grid.module.css';

const EMPTY = { name: '', type: '' };

interface NewColumnRowProps {
  readonly span: number;
  /** Resolves to whether the line was taken. */
  readonly onAdd: (line: string) => Promise<boolean>;
}

/** The blank last row. It empties at once, so that the next column can be typed while this one lands. */
export function NewColumnRow({ span, onAdd }: NewColumnRowProps) {
  const [draft, setDraft] = useState(EMPTY);
  const nameInput = useRef<HTMLInputElement>(null);
  const add = async () => {
    if (!draft.name.trim()) return;
    setDraft(EMPTY);
    const taken = await onAdd(`${draft.name} ${draft.type}`);
    if (!taken) setDraft((current) => (current === EMPTY ? draft : current));
    nameInput.current?.scrollIntoView({ block: 'nearest' });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === 'Escape') setDraft(EMPTY);
    if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
    event.stopPropagation();
    void add();
    nameInput.current?.focus();
  };
  return (
    <tr
      className={styles.newRow}
      onKeyDown={onKeyDown}
      onBlur={({ currentTarget, relatedTarget }) =>
        document.hasFocus() && !currentTarget.contains(relatedTarget) && add()
      }
    >
      <td className={styles.grip}>
        <Plus size={14} aria-hidden />
      </td>
      <td>
        <input
          ref={nameInput}
          aria-label="New column"
          placeholder="Add a column"
          autoComplete="off"
          spellCheck={false}
          value={draft.name}
          onChange={({ target }) => setDraft({ ...draft, name: target.value })}
        />
      </td>
      <td colSpan={span}>
        <TypeAhead
          aria-label="Type of the new column"
          className={styles.type}
          value={draft.type}
          complete={completeType}
          onText={(type) => setDraft({ ...draft, type })}
        />
      </td>
    </tr>
  );
}
