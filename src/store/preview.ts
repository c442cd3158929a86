import { create } from 'zustand';
import { fold } from '../core/model';
import type { Answer, Request, SampleCell, TableOutcome, WorkbenchQuestion } from '../core/preview';
import { selectTable, useDesigner } from './designer';
import { editsSettled } from './edits';
import { services } from './services';
import { showTab } from './view';

export type PreviewTab = 'rows' | 'samples' | 'steps' | 'timeline' | 'checks' | 'console' | 'pivot' | 'scenarios';

export interface PreviewState {
  readonly tab: PreviewTab;
  /** The file of the table that was selected last. The preview stays on it when the selection is cleared. */
  readonly file?: string;
  /** Undefined follows the last batch. */
  readonly batch?: number;
  readonly dryRun: boolean;
  /** The source whose samples are being edited; by default, the table's main source. */
  readonly source?: string;
  /** The cell that Data was last asked to go to, and whether to open it for typing: a new object each time. */
  readonly cell?: SampleCell & { readonly opens?: boolean };
  /** What the worker is doing, once it has been busy for a moment. */
  readonly progress?: string;
  /** Counts the times that the user asked to run again. */
  readonly attempt: number;
  /** By folded table name. */
  readonly outcomes: ReadonlyMap<string, TableOutcome>;
}

export const usePreview = create<PreviewState>(() => ({ tab: 'rows', dryRun: false, attempt: 0, outcomes: new Map() }));

useDesigner.subscribe(({ opened, selection, model }, before) => {
  if (opened !== before.opened) return usePreview.setState(usePreview.getInitialState(), true);
  const { file, outcomes } = usePreview.getState();
  const [selected, ...others] = selection.files;
  if (selection !== before.selection && selected && selected !== file && others.length === 0)
    usePreview.setState({ file: selected, source: undefined });
  if (model === before.model || outcomes.size === 0) return;
  // What was found of a table is no longer true once it has been edited.
  const unedited = new Set(before.model.tables);
  const standing = new Set(model.tables.filter((table) => unedited.has(table)).map(({ name }) => fold(name)));
  usePreview.setState({ outcomes: new Map([...outcomes].filter(([name]) => standing.has(name))) });
});

export const useTableOutcome = (name: string) => usePreview(({ outcomes }) => outcomes.get(fold(name)));

export const noteOutcomes = (found: PreviewState['outcomes']) =>
  usePreview.setState(({ outcomes }) => ({ outcomes: new Map([...outcomes, ...found]) }));

/** Selects the table in that file and opens the preview on it. */
export function previewTable(file: string, tab: PreviewTab = 'rows') {
  selectTable(file);
  usePreview.setState({ tab });
  showTab('bottom', 'preview');
}

/** Opens one batch of a source in the Data tab, at a cell if it names a row. */
export function showSample(at: { source: string; batch?: number } & Partial<SampleCell>, opens = false) {
  const { source, batch, row, column } = at;
  usePreview.setState({ tab: 'samples', source, batch, cell: row === undefined ? undefined : { row, column, opens } });
}

const QUIET_MS = 250;

/** Most answers come so soon that to draw their progress would only hold them up. */
function showingProgress(): (progress: string | undefined) => void {
  let latest: string | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const show = () => usePreview.setState({ progress: latest });
  return (progress) => {
    latest = progress;
    if (usePreview.getState().progress !== undefined) show();
    else if (progress === undefined) clearTimeout(timer);
    else timer ??= setTimeout(show, QUIET_MS);
  };
}

/** Asks the workbench about the project as it is now. Rejects with a `SqlError`, an `InputError`, or when stopped. */
export async function askWorkbench<Q extends WorkbenchQuestion>(
  question: Q,
  request: Request<Q>,
  signal?: AbortSignal,
): Promise<Answer<Q>> {
  // Typing reaches the files before the model, and an answer about the old model would only be thrown away.
  await editsSettled();
  const { files, model } = useDesigner.getState();
  return services().preview.ask(question, request, {
    project: { files, model },
    signal,
    onProgress: showingProgress(),
  });
}

export const cancelPreview = () => services().preview.cancel();

export const wasStopped = (error: unknown) => error instanceof DOMException && error.name === 'AbortError';

export const runAgain = () => usePreview.setState(({ attempt }) => ({ attempt: attempt + 1 }));
