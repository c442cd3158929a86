import { useSyncExternalStore } from 'react';
import { type Link, linkId, starOf } from '../../../core/layout/links';
import { fold } from '../../../core/model/names';
import { type Selection, useDesigner } from '../../../store/designer';
import { useCanvas } from './canvas-state';
import { places, useScene } from './scene-store';
import { stopAll } from './stop-all';

export interface Highlight {
  /** The files that stay bright. Undefined when nothing is dimmed. */
  readonly star?: ReadonlySet<string>;
  /** The ids of the lit edges. */
  readonly edges: ReadonlySet<string>;
  /** By file, the folded names of the columns at the ends of those edges. */
  readonly columns: ReadonlyMap<string, readonly string[]>;
}

function litLinks(links: readonly Link[], { files, column, key }: Selection, hovered: string | undefined): Link[] {
  const one = hovered ?? (key === undefined ? undefined : linkId(files[0] ?? '', key));
  if (one !== undefined) return links.filter(({ id }) => id === one);
  const selected = new Set(files);
  const touching = links.filter(({ child, parent }) => selected.has(child.file) || selected.has(parent?.file ?? ''));
  const through = touching.filter(({ child, key }) =>
    (selected.has(child.file) ? key.columns : key.references).includes(column ?? ''),
  );
  return through.length > 0 ? through : touching;
}

function work(links: readonly Link[], selection: Selection, hovered: string | undefined): Highlight {
  const lit = litLinks(links, selection, hovered);
  const columns = new Map<string, string[]>();
  const light = (file: string, names: readonly string[]) =>
    columns.set(file, [...(columns.get(file) ?? []), ...names.map(fold)]);
  for (const { child, parent, key } of lit) {
    light(child.file, key.columns);
    if (parent) light(parent.file, key.references);
  }
  const middle = hovered ? lit[0]?.child.file : selection.files.length === 1 ? selection.files[0] : undefined;
  const star =
    middle !== undefined && lit.length > 0 ? new Set([...starOf(middle, links), ...columns.keys()]) : undefined;
  return { star, columns, edges: new Set(lit.map(({ id }) => id)) };
}

let last: { inputs: Parameters<typeof work>; highlight: Highlight } | undefined;

/** What the selection, or the edge under the pointer, lights up. The same object until either changes. */
export function currentHighlight(): Highlight {
  const inputs: Parameters<typeof work> = [
    places.links,
    useDesigner.getState().selection,
    useCanvas.getState().hoveredEdge,
  ];
  if (!last?.inputs.every((input, index) => input === inputs[index])) last = { inputs, highlight: work(...inputs) };
  return last.highlight;
}

/** Calls back whenever the scene, the selection, the problems or the canvas's own state changes. Returns how to stop. */
export function onCanvasChange(listener: () => void): () => void {
  return stopAll(
    useScene.subscribe(listener),
    useCanvas.subscribe(listener),
    useDesigner.subscribe((now, before) => now.problems !== before.problems && listener()),
  );
}

/** `pick` must return a primitive, or the same object while the highlight is the same. */
export const useHighlight = <T>(pick: (highlight: Highlight) => T) =>
  useSyncExternalStore(onCanvasChange, () => pick(currentHighlight()));
