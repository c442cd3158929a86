import { beforeEach, describe, expect, test, vi } from 'vitest';
import { applyTransaction } from '../../src/core/edit/transaction';
import { loadExample } from '../../src/core/project/examples';
import { type FileStore, withChanges } from '../../src/core/project/file-store';
import type { ProjectFiles } from '../../src/core/project/files';
import { createCheckHost } from '../../src/platform/browser/model/check-host';
import { connectModel } from '../../src/platform/browser/model/model-client';
import { createModelHost } from '../../src/platform/browser/model/model-host';
import { selectTable, useDesigner } from '../../src/store/designer';
import { dispatch, editsSettled, redo, undo, writeFile } from '../../src/store/edits';
import { openHome, saveNow, settleConflict } from '../../src/store/projects';
import { useSaving } from '../../src/store/saving';
import { provideServices } from '../../src/store/services';
import { useToasts } from '../../src/store/toasts';

const STORE = 'yaml/shared/dim_store.yaml';
const PRODUCT = 'yaml/shared/dim_product.yaml';
const retail = await loadExample('retail');

const state = useDesigner.getState;
const checked = () => vi.waitUntil(() => !state().checking, 60_000);
const commented = (file: string, comment: string) => `${retail.get(file)}# ${comment}\n`;

/** Answers are copied, as they are between threads. */
const asWorker = (host) => async (call) => structuredClone(await call(host));

class MemoryStore implements FileStore {
  failure?: 'before writing' | 'after writing';
  notify = () => {};
  constructor(public files: ProjectFiles) {}
  read = async () => this.files;
  watch(onChange) {
    this.notify = onChange;
    return () => {};
  }
  async write(changes) {
    if (this.failure === 'before writing') throw new Error('No room.');
    if (changes.some(({ path, before }) => this.files.get(path) !== before)) return false;
    this.files = applyTransaction(this.files, { label: '', changes });
    if (this.failure) throw new Error('No answer.');
    return true;
  }
  change(path: string, after: string | undefined) {
    this.files = withChanges(this.files, [{ path, after }]);
  }
}

let store: MemoryStore;
let noted = [];
const open = () => openHome({ id: 'one', name: 'One', address: '', store });

provideServices({
  model: connectModel(asWorker(createModelHost()), async () => asWorker(createCheckHost())),
  snapshots: { add: async () => {}, list: async () => [] },
  journal: {
    note(_, changes) {
      noted = changes;
      return true;
    },
    recover: () => noted,
  },
});

beforeEach(async () => {
  await saveNow();
  [store, noted] = [new MemoryStore(retail), []];
  await open();
  await saveNow();
});

describe('edits', () => {
  test('commands sent without waiting each see the one before, and undo restores every byte', async () => {
    void dispatch({ type: 'addColumns', file: STORE, columns: [{ name: 'a', type: 'INT' }] });
    void dispatch({ type: 'renameColumn', file: STORE, column: 'a', name: 'b' });
    await dispatch({ type: 'updateColumn', file: STORE, column: 'b', patch: { type: 'DATE' } });
    expect(state().tableByFile.get(STORE).columns).toContainEqual(expect.objectContaining({ name: 'b', type: 'DATE' }));
    const edited = state().files;
    await Promise.all([undo(), undo(), undo(), undo()]);
    expect(state().files).toEqual(retail);
    await Promise.all([redo(), redo(), redo()]);
    expect(state().files).toEqual(edited);
  });

  test('typing that overtakes a command is kept, and so is the command', async () => {
    const added = dispatch({ type: 'addColumns', file: STORE, columns: [{ name: 'added', type: 'INT' }] });
    await Promise.resolve();
    writeFile(STORE, commented(STORE, 'typed'));
    await added;
    expect(state().files.get(STORE)).toMatch(/added.*# typed/s);
  });

  test('a run of typing is one undo step, and a pause starts another', async () => {
    const now = vi.spyOn(Date, 'now');
    for (const [time, comment] of [
      [0, 'a'],
      [900, 'ab'],
      [1800, 'abc'],
      [5000, 'abcd'],
    ]) {
      now.mockReturnValue(time);
      writeFile(STORE, commented(STORE, comment), { coalesce: true });
    }
    now.mockRestore();
    await undo();
    expect(state().files.get(STORE)).toBe(commented(STORE, 'abc'));
    await undo();
    expect(state().files).toEqual(retail);
  });

  test('a refusal is a toast, and changes nothing', async () => {
    expect(await dispatch({ type: 'renameTable', file: STORE, name: 'dim_product' })).toBeUndefined();
    expect(useToasts.getState().toasts.at(-1)).toMatchObject({
      tone: 'error',
      message: expect.stringContaining('dim_product'),
    });
    expect(state()).toMatchObject({ files: retail, undoStack: [] });
  });

  test('the selection follows a rename and its undo', async () => {
    selectTable(STORE);
    await dispatch({ type: 'renameTable', file: STORE, name: 'dim_shop' });
    expect(state().selection.files).toEqual(['yaml/shared/dim_shop.yaml']);
    await undo();
    expect(state().selection.files).toEqual([STORE]);
  });

  test('other tables and their problems keep their identity, and a broken file keeps its table', async () => {
    await dispatch({ type: 'addColumns', file: PRODUCT, columns: [{ name: 'select', type: 'INT' }] });
    await checked();
    const before = state();
    writeFile(STORE, 'table_name: dim_store\ncolumns: [');
    await editsSettled();
    await checked();
    expect(state().model.tables.filter((table) => !before.model.tables.includes(table))).toMatchObject([
      { file: STORE, stale: true },
    ]);
    expect(before.problemsByFile.get(PRODUCT).length).toBeGreaterThan(0);
    expect(state().problemsByFile.get(PRODUCT)).toBe(before.problemsByFile.get(PRODUCT));
    expect(state().problemsByFile.get(STORE)[0]).toMatchObject({ rule: 'unreadable-file', at: { line: 2 } });
  });
});

describe('saving', () => {
  test('edits to different files on the two sides both survive', async () => {
    store.change(PRODUCT, commented(PRODUCT, 'theirs'));
    writeFile(STORE, commented(STORE, 'mine'));
    store.notify();
    await saveNow();
    expect(state().files).toEqual(store.files);
    expect([STORE, PRODUCT].map((file) => store.files.get(file))).toEqual([
      commented(STORE, 'mine'),
      commented(PRODUCT, 'theirs'),
    ]);
  });

  test.each([
    ['an edit', commented(STORE, 'theirs')],
    ['a delete', undefined],
  ])('%s that came first, unannounced, is a conflict that holds up no other file', async (_, theirs) => {
    store.change(STORE, theirs);
    writeFile(STORE, commented(STORE, 'mine'));
    writeFile(PRODUCT, commented(PRODUCT, 'mine'));
    await saveNow();
    expect([store.files.get(STORE), store.files.get(PRODUCT)]).toEqual([theirs, commented(PRODUCT, 'mine')]);

    await settleConflict(useSaving.getState().conflicts[0], state().files.get(STORE));
    expect(store.files.get(STORE)).toBe(commented(STORE, 'mine'));
    expect(useSaving.getState()).toMatchObject({ unsaved: false, conflicts: [] });
    await undo();
    expect(state().files.get(STORE)).toBe(theirs);
  });

  test.each(['before writing', 'after writing'])(
    'a failure %s is said, and saving goes on afterwards',
    async (failure) => {
      store.failure = failure;
      writeFile(STORE, commented(STORE, 'first'));
      await vi.waitUntil(() => useSaving.getState().failure, { interval: 1, timeout: 60_000 });
      store.failure = undefined;
      writeFile(STORE, commented(STORE, 'second'));
      await saveNow();
      expect(store.files.get(STORE)).toBe(commented(STORE, 'second'));
      expect(useSaving.getState()).toMatchObject({ unsaved: false, failure: undefined, conflicts: [] });
    },
  );

  test('edits that never reached the store come back at the next opening', async () => {
    store.failure = 'before writing';
    writeFile(STORE, commented(STORE, 'mine'));
    await saveNow();
    store = new MemoryStore(retail);
    await open();
    await saveNow();
    expect([store.files.get(STORE), noted]).toEqual([commented(STORE, 'mine'), []]);
  });

  test('a project that turns into a newer format is no longer written', async () => {
    store.change('starsmith.yaml', 'format: 2\n');
    store.notify();
    const newer = store.files;
    writeFile(STORE, commented(STORE, 'mine'));
    await saveNow();
    expect(useSaving.getState().failure).toContain('format 2');
    expect(store.files).toBe(newer);
    await expect(open()).rejects.toThrow('format 2');
  });
});
