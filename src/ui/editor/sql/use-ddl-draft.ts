import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { DdlFault } from '../../../core/edit/sql/sql-service';
import { applyTransaction, invert, sameContent, type Transaction } from '../../../core/edit/transaction';
import { messageOf } from '../../../core/model/problem';
import type { Table } from '../../../core/model/types';
import { changesBetween } from '../../../core/project/file-store';
import { useDesigner } from '../../../store/designer';
import { transact } from '../../../store/edits';
import { services } from '../../../store/services';

const PAUSE_MS = 400;

/**
 * A run of typing in the DDL. Each pause applies the whole text to the design as it was when the typing began, so a
 * line that is cut and pasted again keeps its lineage, and a name typed letter by letter is one rename.
 */
interface Run {
  readonly from: Table;
  text: string;
  /** The text that was last tried. */
  tried?: string;
  /** Takes the files from before the run to what its text says. */
  step?: Transaction;
}

export interface DdlDraft {
  readonly text: string;
  readonly fault?: DdlFault;
  readonly summary?: readonly string[];
}

/** False once something else, such as an undo, has changed the files that the run is about. */
function isCurrent({ from, step }: Run): boolean {
  const { files, tableByFile } = useDesigner.getState();
  if (!step?.changes.length) return JSON.stringify(tableByFile.get(from.file)) === JSON.stringify(from);
  return step.changes.every(({ path, after }) => sameContent(files.get(path), after));
}

async function apply(run: Run, text: string): Promise<Omit<DdlDraft, 'text'>> {
  const edit = await services().sql.ddlEdit(useDesigner.getState().model, run.from, text);
  if ('fault' in edit) return edit;
  let made = run.step;
  await transact(async (files) => {
    const original = run.step ? applyTransaction(files, invert(run.step)) : files;
    made = await services().model.run(original, edit.command);
    return { ...made, changes: changesBetween(files, applyTransaction(original, made)) };
  });
  run.step = made;
  return { summary: edit.summary };
}

export function useDdlDraft(table: Table) {
  const [draft, setDraft] = useState<DdlDraft>();
  const state = useRef<{ run?: Run; busy: number; turn: Promise<unknown> }>({
    busy: 0,
    turn: Promise.resolve(),
  }).current;

  function drop() {
    state.run = undefined;
    setDraft(undefined);
  }

  /** With `finish`, a text that applies gives way to the generated one. */
  function flush(finish = false) {
    const { run } = state;
    if (!run) return;
    state.busy++;
    state.turn = state.turn.then(async () => {
      const { text } = run;
      const outcome = await apply(run, text).catch((error) => ({ fault: { message: messageOf(error) } }));
      state.busy--;
      run.tried = text;
      if (state.run !== run || run.text !== text) return;
      if (finish && !outcome.fault) drop();
      else setDraft({ text, ...outcome });
    });
  }

  const flushTyped = useEffectEvent(() => state.run && state.run.tried !== state.run.text && flush());
  const text = draft?.text;
  useEffect(() => {
    if (text === undefined) return;
    const timer = setTimeout(flushTyped, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  useEffect(() => () => void flushTyped(), []);

  const dropIfOvertaken = useEffectEvent(() => state.run && state.busy === 0 && !isCurrent(state.run) && drop());
  useEffect(() => {
    dropIfOvertaken();
    return useDesigner.subscribe(({ model }, before) => model !== before.model && dropIfOvertaken());
  }, []);

  return {
    draft,
    drop,
    finish: () => flush(true),
    type(text: string) {
      state.run ??= { from: table, text };
      state.run.text = text;
      setDraft((before) => ({ summary: before?.summary, text }));
    },
    /** Drops text that the design does not hold, and says whether there was any. */
    undo() {
      const unapplied = draft !== undefined && (draft.fault !== undefined || state.run?.tried !== draft.text);
      if (unapplied) drop();
      return unapplied;
    },
  };
}
