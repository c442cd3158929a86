import { Layers } from 'lucide-react';
import { type KeyboardEvent, useMemo } from 'react';
import { centre, nearestToward, type Point } from '../../../core/layout/geometry';
import { noteBox } from '../../../core/layout/note';
import type { Table } from '../../../core/model/types';
import { select, selectedTable, useDesigner } from '../../../store/designer';
import { useDomains } from '../../inspector/use-domains';
import { type Action, useActions } from '../../kit/actions';
import { ARROWS, matchesKeys } from '../../kit/keys';
import { selectNote } from '../cards/node-gestures';
import { moveBy } from '../editing/layout-edits';
import { selectedNote } from '../editing/table-edits';
import { bringIntoView, panBy, toWindow, visibleBox } from '../state/camera';
import { useCanvas } from '../state/canvas-state';
import { revealCard, showDomain, showEverything } from '../state/focus';
import { useScene } from '../state/scene-store';
import { adding, COLUMN, COPY, pasting, SELECT_ALL, SELECTION, TABLE, templateItems, VIEW } from './actions';
import { openMenu } from './menus';

const NUDGE = 16;
const PAN = 80;

const scaled = ({ x, y }: Point, by: number) => ({ x: x * by, y: y * by });

function things() {
  const { cards, notes } = useScene.getState();
  const tables = [...cards].map(([id, card]) => ({ ...card, id, isNote: false }));
  return [...tables, ...notes.map((note) => ({ ...noteBox(note), id: note.id, isNote: true }))];
}

function selectedThing() {
  const id = selectedNote()?.id ?? useDesigner.getState().selection.files.at(-1);
  return things().find((thing) => thing.id === id);
}

function selectNeighbour(direction: Point, extend: boolean): void {
  const [from, middle] = [selectedThing(), centre(visibleBox())];
  const distance = (thing: ReturnType<typeof things>[number]) =>
    Math.hypot(centre(thing).x - middle.x, centre(thing).y - middle.y);
  const next = from ? nearestToward(from, direction, things()) : things().sort((a, b) => distance(a) - distance(b))[0];
  if (!next) return;
  const kept = extend ? useDesigner.getState().selection.files.filter((file) => file !== next.id) : [];
  if (next.isNote) selectNote(next.id);
  else select({ files: [...kept, next.id] });
  bringIntoView(next);
}

function selectColumn({ file, columns }: Table, index: number): void {
  select({ files: [file], column: columns[Math.min(index, columns.length - 1)]?.name });
  revealCard(file, true);
}

function onArrow({ shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent, direction: Point): void {
  const state = useDesigner.getState();
  const [table, { files, column }, note] = [selectedTable(state), state.selection, selectedNote()];
  if (ctrlKey || metaKey) {
    if (note || files.length > 0) moveBy(note ? [note.id] : files, scaled(direction, NUDGE), true);
    else panBy(scaled(direction, -PAN));
  } else if (table && column !== undefined && direction.y !== 0) {
    selectColumn(table, table.columns.findIndex(({ name }) => name === column) + direction.y);
  } else if (!altKey) selectNeighbour(direction, shiftKey);
}

/** Goes one level in: from a card to its columns, and from a column or a note to its text. */
function enter(): void {
  const state = useDesigner.getState();
  const table = selectedTable(state);
  if (table && state.selection.column === undefined) selectColumn(table, 0);
  else TABLE.rename.run?.();
}

function back(): void {
  const { files, column, key } = useDesigner.getState().selection;
  if (column !== undefined || key !== undefined) select({ files });
  else if (files.length > 0 || selectedNote()) selectNote(undefined);
  else if (useCanvas.getState().focus) showEverything();
}

const menuAtSelection = () => openMenu(toWindow(centre(selectedThing() ?? visibleBox())));

const MOVING = [
  { title: 'Go into a card, or edit a row', keys: ['Enter'], run: enter },
  { title: 'Go back out', keys: ['Escape'], run: back },
  { title: 'Open the context menu', keys: ['Shift+F10', 'ContextMenu'], run: menuAtSelection },
];

/** These act on the selection, so their keys work only while the canvas has the focus. */
const SCOPED = [...[TABLE, SELECTION, COLUMN].flatMap(Object.values<Omit<Action, 'group'>>), SELECT_ALL, ...MOVING];

export function onCanvasKey(event: KeyboardEvent): void {
  if (event.defaultPrevented || (event.target as Element).closest('input, textarea, a')) return;
  const action = SCOPED.find(({ keys }) => keys?.some((each) => matchesKeys(event.nativeEvent, each)));
  const direction = ARROWS[event.key];
  if (!action && !direction) return;
  event.preventDefault();
  if (action) action.run?.();
  else if (direction) onArrow(event, direction);
}

const inGroup = (group: string, actions: readonly Omit<Action, 'group'>[], rest?: Partial<Action>): Action[] =>
  actions.map((action) => ({ ...action, group, ...rest }));

const ALWAYS = [
  ...inGroup('Canvas', [...Object.values(adding()), ...Object.values(VIEW)]),
  ...inGroup('Add from a template', templateItems()),
  ...inGroup(
    'Moving on the canvas',
    [
      { title: 'Select the next card or row', keys: ['←↑↓→'] },
      { title: 'Add the next card to the selection', keys: ['Shift+←↑↓→'] },
      { title: 'Move the selection, or pan', keys: ['Mod+←↑↓→'] },
      ...MOVING,
      SELECT_ALL,
      pasting(),
    ],
    { run: undefined },
  ),
];

/** Offers the canvas's actions to the palette and the shortcut sheet. */
export function useCanvasActions(): void {
  const count = useDesigner(({ selection }) => Math.min(selection.files.length, 2));
  const onColumn = useDesigner(({ selection }) => selection.column !== undefined);
  const domains = useDomains();
  useActions(ALWAYS);
  useActions(
    useMemo(
      () =>
        domains.map((domain) => ({
          title: `Show only ${domain}`,
          group: 'Domain',
          icon: Layers,
          run: () => showDomain(domain),
        })),
      [domains],
    ),
  );
  useActions(
    useMemo(
      () => [
        ...inGroup('Selected table', Object.values(TABLE), { scoped: true, disabled: count !== 1 }),
        ...inGroup('Selected table', [COPY, ...Object.values(SELECTION)], { scoped: true, disabled: count === 0 }),
        ...inGroup('Selected column', Object.values(COLUMN), { scoped: true, disabled: !onColumn }),
      ],
      [count, onColumn],
    ),
  );
}
