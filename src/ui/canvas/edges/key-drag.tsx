import { anchorOffset } from '../../../core/layout/card';
import { centre, type Point, right } from '../../../core/layout/geometry';
import { linkId } from '../../../core/layout/links';
import { type KeyProposal, proposeKey } from '../../../core/layout/propose-key';
import { keysBetween } from '../../../core/model/bus-matrix';
import { select, useDesigner } from '../../../store/designer';
import { dispatch } from '../../../store/edits';
import { toast } from '../../../store/toasts';
import { canvasRect, focusCanvas, panBy, toWindow, toWorld } from '../state/camera';
import { type KeyDrag, setCanvas, useCanvas } from '../state/canvas-state';
import { cardAt, useScene } from '../state/scene-store';
import styles from './edges.module.css';

const CLICK_SLOP = 4;
const AUTO_PAN = { zone: 24, speed: 12 };

function proposalFor({ file, column, over }: Omit<KeyDrag, 'pointer'>): KeyProposal | undefined {
  const { tableByFile } = useDesigner.getState();
  const [from, to] = [tableByFile.get(file), tableByFile.get(over ?? '')];
  return from && to && from !== to ? proposeKey(from, to, column) : undefined;
}

/** Opens the editor of a table's key beside its edge. */
export function editKey(file: string, key: number, { onRole = false } = {}): void {
  const edge = useScene.getState().edges.get(linkId(file, key));
  select({ files: [file], key });
  if (edge) setCanvas({ keyEditorAt: { ...toWindow(edge.ports.from), onRole } });
}

export async function acceptKey(proposal: KeyProposal | undefined): Promise<void> {
  if (!proposal) return;
  if ('refusal' in proposal) return toast({ message: proposal.refusal });
  const { child, parent, columns } = proposal;
  if (!(await dispatch({ type: 'addForeignKey', file: child.file, parent: parent.name, columns }))) return;
  // A second key to one table means nothing until its role has a name.
  if (columns === undefined && keysBetween(child, parent).length > 0)
    editKey(child.file, child.foreignKeys.length, { onRole: true });
  else select({ files: [child.file] });
}

function panNearBorder({ clientX, clientY }: PointerEvent): boolean {
  const rect = canvasRect();
  const push = (at: number, low: number, high: number) =>
    AUTO_PAN.speed * (Number(at < low + AUTO_PAN.zone) - Number(at > high - AUTO_PAN.zone));
  const by = { x: push(clientX, rect.left, rect.right), y: push(clientY, rect.top, rect.bottom) };
  if (by.x === 0 && by.y === 0) return false;
  panBy(by);
  return true;
}

/** Follows the pointer from a grip until it is released or Escape is pressed. A mere click offers a list. */
export function startKeyDrag(start: PointerEvent, file: string, column: string | undefined): void {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  let latest: PointerEvent | undefined;

  const follow = (event: PointerEvent) => {
    if (!latest && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < CLICK_SLOP) return;
    latest = event;
    const pointer = toWorld(event);
    setCanvas({ keyDrag: { file, column, pointer, over: cardAt(pointer)?.table.file }, hoveredEdge: undefined });
  };
  const everyFrame = () => {
    if (listening.signal.aborted) return;
    if (latest && panNearBorder(latest)) follow(latest);
    requestAnimationFrame(everyFrame);
  };
  const end = () => {
    listening.abort();
    setCanvas({ keyDrag: undefined });
  };
  const release = (event: PointerEvent) => {
    end();
    if (latest) void acceptKey(proposalFor({ file, column, over: cardAt(toWorld(event))?.table.file }));
    else setCanvas({ keyPicker: { file, column } });
  };

  focusCanvas();
  addEventListener('pointermove', follow, options);
  addEventListener('pointerup', release, options);
  addEventListener('pointercancel', end, options);
  addEventListener('keydown', (event) => event.key === 'Escape' && end(), options);
  everyFrame();
}

const curve = (from: Point, to: Point) => {
  const middle = (from.x + to.x) / 2;
  return `M${from.x} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`;
};

export function DraggedKey() {
  const drag = useCanvas((state) => state.keyDrag);
  const card = useScene(({ cards }) => drag && cards.get(drag.file));
  if (!drag || !card) return null;
  const y = card.y + anchorOffset(card.shape, drag.column === undefined ? [] : [drag.column]);
  return (
    <svg className={`${styles.layer} ${styles.dragged}`} aria-hidden="true">
      <path d={curve({ x: drag.pointer.x < centre(card).x ? card.x : right(card), y }, drag.pointer)} />
    </svg>
  );
}

/** Says at the pointer what releasing it would do. */
export function KeyVerdict() {
  const drag = useCanvas((state) => state.keyDrag);
  const proposal = drag && proposalFor(drag);
  if (!drag || !proposal) return null;
  const { x, y } = toWindow(drag.pointer);
  const refused = 'refusal' in proposal;
  return (
    <div
      role="status"
      className={styles.verdict}
      data-tone={refused ? 'error' : 'accent'}
      style={{ left: x + 12, top: y + 16 }}
    >
      {refused ? proposal.refusal : proposal.summary}
    </div>
  );
}
