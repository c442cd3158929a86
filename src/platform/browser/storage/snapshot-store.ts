import { InputError } from '../../../core/model/problem';
import type { SnapshotStore } from '../../../core/project/file-store';
import { committed, withDatabase } from './database';

export const snapshotStore: SnapshotStore = {
  list: (project) =>
    withDatabase(async (database) => {
      const snapshots = await database.getAllFromIndex('snapshots', 'project', project);
      return snapshots.sort((a, b) => b.takenAt - a.takenAt);
    }),

  add: (snapshot, files) =>
    withDatabase((database) => {
      const transaction = database.transaction(['snapshots', 'snapshotFiles'], 'readwrite');
      return committed(transaction, async () => {
        await transaction.objectStore('snapshotFiles').put({ id: snapshot.id, files: [...files] });
        await transaction.objectStore('snapshots').put(snapshot);
      });
    }),

  files: (id) =>
    withDatabase(async (database) => {
      const record = await database.get('snapshotFiles', id);
      if (!record) throw new InputError('The snapshot has been deleted.');
      return new Map(record.files);
    }),

  remove: (id) =>
    withDatabase((database) => {
      const transaction = database.transaction(['snapshots', 'snapshotFiles'], 'readwrite');
      return committed(transaction, async () => {
        await transaction.objectStore('snapshotFiles').delete(id);
        await transaction.objectStore('snapshots').delete(id);
      });
    }),
};
