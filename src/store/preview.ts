import { create } from 'zustand';
import { fold } from '../core/model/names';
import type { FailedCheck, TableOutcome } from '../core/preview/outcome';
import { selectTable, useDesigner } from './designer';
import { showTab } from './view';

export type PreviewTab = 'rows' | 'steps' | 'timeline' | 'checks' | 'samples' | 'console' | 'pivot' | 'scenarios';

export interface PreviewState {
  readonly tab: PreviewTab;
  /** Undefined follows the last batch. */
  readonly batch?: number;
  /** What the worker is doing, while it is busy. */
  readonly progress?: string;
  /** By folded table name. */
  readonly outcomes: ReadonlyMap<string, TableOutcome>;
}

export const usePreview = create<PreviewState>(() => ({ tab: 'rows', outcomes: new Map() }));

const NO_CHECKS: readonly FailedCheck[] = [];

export const useTableOutcome = (name: string) => usePreview(({ outcomes }) => outcomes.get(fold(name)));

export function useFailedChecks(file: string): readonly FailedCheck[] {
  const name = useDesigner(({ tableByFile }) => tableByFile.get(file)?.name ?? '');
  return usePreview(({ outcomes }) => outcomes.get(fold(name))?.failedChecks ?? NO_CHECKS);
}

/** Selects the table in that file and opens the preview on it. */
export function previewTable(file: string, tab: PreviewTab = 'rows') {
  selectTable(file);
  usePreview.setState({ tab });
  showTab('bottom', 'preview');
}
