import { useEffect } from 'react';
import { rowIndex, rowTop } from '../../../core/layout/card';
import type { Table } from '../../../core/model/types';
import { useDesigner } from '../../../store/designer';
import { useView, type ViewState } from '../../../store/view';
import { bringIntoView } from './camera';
import { type Focus, setCanvas, useCanvas } from './canvas-state';
import { focusedFiles } from './places';
import { places, useScene } from './scene-store';

function focusOn(focus: Omit<Focus, 'outside'>): void {
  const { tables } = useDesigner.getState().model;
  const inside = focusedFiles(focus, tables);
  setCanvas({ focus: { ...focus, outside: new Set(tables.flatMap(({ file }) => (inside.has(file) ? [] : file))) } });
}

export const showStar = ({ name, file }: Table) => focusOn({ label: `Star of ${name}`, star: file });

export const showDomain = (domain: string) => focusOn({ label: domain, domain });

export const showEverything = () => setCanvas({ focus: undefined });

/** Shows a card, and the selected column if the card is too tall to show whole. */
export function revealCard(file: string, readable = false): void {
  const [card, { column }] = [useScene.getState().cards.get(file), useDesigner.getState().selection];
  if (!card) return;
  bringIntoView(card, readable);
  const row = rowIndex(card.shape, column ?? '');
  if (row >= 0) bringIntoView({ ...card, y: card.y + rowTop(row - 1), height: rowTop(3) - rowTop(0) }, readable);
}

let answered: ViewState['spotlight'];

/** Brings in the table that another view asked to see. */
export function useSpotlight() {
  const spotlight = useView((state) => state.spotlight);
  const ready = useScene((state) => !state.arranging);
  useEffect(() => {
    if (!spotlight || !ready || spotlight === answered) return;
    answered = spotlight;
    if (useCanvas.getState().focus && !places.tables.some(({ file }) => file === spotlight.file)) showEverything();
    revealCard(spotlight.file, true);
  }, [spotlight, ready]);
}
