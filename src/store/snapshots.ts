import { changesBetween, type Snapshot, withChanges } from '../core/project/file-store';
import type { ProjectFiles } from '../core/project/files';
import { useDesigner } from './designer';
import { transact } from './edits';
import { useSaving } from './saving';
import { services } from './services';

const AUTOMATIC_KEPT = 20;
const AUTOMATIC_EVERY_MS = 10 * 60_000;
const AUTOMATIC_FILE_SIZE = 1024 * 1024;

export const listSnapshots = () => services().snapshots.list(useSaving.getState().home?.id ?? '');

export async function takeSnapshot(label: string, { automatic = false, files = useDesigner.getState().files } = {}) {
  const project = useSaving.getState().home?.id ?? '';
  const { snapshots } = services();
  const omitted = [...files]
    .filter(([, { length }]) => automatic && length > AUTOMATIC_FILE_SIZE)
    .map(([path]) => path);
  const takenAt = Date.now();
  const id = `${project}/${takenAt}/${Math.random().toString(36).slice(2)}`;
  const kept = new Map([...files].filter(([path]) => !omitted.includes(path)));
  await snapshots.add({ id, project, label, takenAt, automatic, omitted }, kept);
  const old = (await snapshots.list(project)).filter((snapshot) => snapshot.automatic).slice(AUTOMATIC_KEPT);
  for (const snapshot of old) await snapshots.remove(snapshot.id);
}

/** A safety net beside undo. When storage fails, saving says so. */
export const takeAutomaticSnapshot = (label: string, files?: ProjectFiles) =>
  takeSnapshot(label, { automatic: true, files }).catch(() => undefined);

/** The project as it was, with the large files that the snapshot left out as they are now. */
export async function snapshotFiles({ id, omitted }: Snapshot): Promise<ProjectFiles> {
  const saved = await services().snapshots.files(id);
  const { files } = useDesigner.getState();
  return withChanges(
    saved,
    omitted.map((path) => ({ path, after: files.get(path) })),
  );
}

/** One undo step. False when the project was like that already. */
export async function restoreSnapshot(snapshot: Snapshot) {
  const wanted = await snapshotFiles(snapshot);
  await takeAutomaticSnapshot('Before restoring a snapshot');
  const step = await transact((files) => ({ label: 'restore a snapshot', changes: changesBetween(files, wanted) }));
  return Boolean(step?.changes.length);
}

/** Keeps the state before the first edit, and then one every ten minutes of editing. Returns how to stop. */
export function snapshotWhileEditing() {
  let last = 0;
  return useDesigner.subscribe((state, before) => {
    if (state.files === before.files || state.opened !== before.opened) return;
    if (Date.now() - last < AUTOMATIC_EVERY_MS) return;
    void takeAutomaticSnapshot(last === 0 ? 'As opened' : 'While editing', before.files);
    last = Date.now();
  });
}
