import { Camera, Download, Trash2 } from 'lucide-react';
import { type SyntheticEvent, useState } from 'react';
import type { Snapshot } from '../../core/project';
import { DESIGN_FOLDER, fileStem } from '../../core/project';
import { toastWithUndo } from '../../store/edits';
import { deleteSnapshot, listSnapshots, restoreSnapshot, snapshotFiles, takeSnapshot } from '../../store/snapshots';
import { toast } from '../../store/toasts';
import { closeDialog } from '../../store/view';
import { Badge } from '../kit/badge';
import { Button, IconButton } from '../kit/button';
import { Dialog } from '../kit/dialog';
import { Input } from '../kit/field';
import { downloadZip } from '../kit/zipper';
import styles from './projects.module.css';
import { formatTime, useLoaded } from './use-loaded';

async function restore(snapshot: Snapshot) {
  const step = await restoreSnapshot(snapshot);
  closeDialog();
  if (step.changes.length > 0) toastWithUndo(step, { message: `Restored “${snapshot.label}”.`, tone: 'success' });
  else toast({ message: `The project is already as in “${snapshot.label}”.` });
}

const download = async (snapshot: Snapshot) =>
  downloadZip(`${fileStem(snapshot.label)}.zip`, await snapshotFiles(snapshot), DESIGN_FOLDER);

function Row({ snapshot, change }: { snapshot: Snapshot; change: (work: Promise<unknown>) => Promise<void> }) {
  const { label } = snapshot;
  const [asking, setAsking] = useState(false);
  async function remove() {
    const bringBack = await deleteSnapshot(snapshot);
    toast({ message: `Deleted “${label}”.`, action: { title: 'Undo', run: () => change(bringBack()) } });
  }
  if (asking) {
    return (
      <li>
        <span className={styles.grow}>Delete “{label}”?</span>
        <Button variant="danger" onClick={() => change(remove())}>
          Delete
        </Button>
        <Button autoFocus onClick={() => setAsking(false)}>
          Keep
        </Button>
      </li>
    );
  }
  return (
    <li>
      <span className={styles.grow}>
        <span title={label}>{label}</span>
        {snapshot.automatic && <Badge>Automatic</Badge>}
      </span>
      <time className="muted">{formatTime(snapshot.takenAt)}</time>
      <Button aria-label={`Restore ${label}`} onClick={() => change(restore(snapshot))}>
        Restore
      </Button>
      <IconButton icon={Download} label={`Download ${label}`} onClick={() => change(download(snapshot))} />
      <IconButton icon={Trash2} label={`Delete ${label}`} onClick={() => setAsking(true)} />
    </li>
  );
}

export default function SnapshotsDialog() {
  const { items: snapshots, failure, change } = useLoaded(listSnapshots);
  const [label, setLabel] = useState('');
  const take = (event: SyntheticEvent) => {
    event.preventDefault();
    setLabel('');
    void change(takeSnapshot(label.trim() || 'Snapshot'));
  };
  return (
    <Dialog title="Snapshots" size="medium">
      <form className={styles.inline} onSubmit={take}>
        <Input
          aria-label="Snapshot name"
          placeholder="Name this version"
          value={label}
          onChange={({ target }) => setLabel(target.value)}
        />
        <Button type="submit" variant="primary" icon={Camera}>
          Take snapshot
        </Button>
      </form>
      <p className="muted">
        Snapshots stay in this browser. One is also taken before your first edit and every ten minutes of editing; the
        last twenty of those are kept.
      </p>
      {failure && <p className={styles.failure}>{failure}</p>}
      <ul className={styles.list} hidden={!snapshots?.length}>
        {snapshots?.map((snapshot) => (
          <Row key={snapshot.id} snapshot={snapshot} change={change} />
        ))}
      </ul>
    </Dialog>
  );
}
