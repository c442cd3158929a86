import type { FileChange } from '../../../core/edit/transaction';
import type { Journal } from '../../../core/project/file-store';
import { decodeChanges, encodeChanges } from '../../../core/project/wire';
import { newId } from './database';

// In localStorage, the one store that is written before the next keystroke. Each page has its own entry.

const MOST_CHARACTERS = 2_000_000;
const PAGE = newId();

const prefixOf = (project: string) => `starsmith.unsaved.1.${encodeURIComponent(project)}/`;

const sizeOf = (changes: readonly FileChange[]) =>
  changes.reduce((size, { before, after }) => size + (before?.length ?? 0) + (after?.length ?? 0), 0);

function entriesOf(project: string): [key: string, changes: FileChange[]][] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefixOf(project)));
    return keys.map((key) => [key, decodeChanges(JSON.parse(localStorage.getItem(key) ?? '[]'))]);
  } catch {
    return [];
  }
}

export const hasUnsavedEdits = (project: string) => entriesOf(project).length > 0;

export function dropUnsavedEdits(project: string) {
  for (const [key] of entriesOf(project)) localStorage.removeItem(key);
}

let recovered: string[] = [];

export const journal: Journal = {
  note(project, changes) {
    const own = prefixOf(project) + PAGE;
    if (sizeOf(changes) > MOST_CHARACTERS) return false;
    try {
      if (changes.length > 0) localStorage.setItem(own, JSON.stringify(encodeChanges(changes)));
      else localStorage.removeItem(own);
      for (const key of recovered.splice(0)) {
        if (key !== own && key.startsWith(prefixOf(project))) localStorage.removeItem(key);
      }
      return true;
    } catch {
      return changes.length === 0;
    }
  },

  recover(project) {
    const byPath = new Map<string, FileChange>();
    const isOwn = (key: string) => Number(key.endsWith(PAGE));
    recovered = [];
    for (const [key, changes] of entriesOf(project).sort(([a], [b]) => isOwn(b) - isOwn(a))) {
      // When two pages left edits of one file, the second waits for the next opening, and is a conflict then.
      if (changes.some(({ path }) => byPath.has(path))) continue;
      for (const change of changes) byPath.set(change.path, change);
      recovered.push(key);
    }
    return [...byPath.values()];
  },
};
