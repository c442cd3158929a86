import type { Command } from '../core/edit';
import type { Model } from '../core/model';
import type { FileChange, FileContent, ProjectFiles } from '../core/project';
import { applyTransaction, invert, sameContent, type Transaction, withChanges } from '../core/project';
import { refreshProblems, withModel } from './derive';
import { type DesignerState, NO_PROJECT, type Selection, useDesigner } from './designer';
import { prepareText } from './file-text';
import { ask } from './questions';
import { services } from './services';
import { type Toast, toast, toastError } from './toasts';

const UNDO_STEPS = 500;
const TYPING_PAUSE_MS = 1000;
/** After a key, the editor, the canvas and the preview have the processor first. */
const CHECK_DELAY_MS = 250;

const { getState, setState } = useDesigner;

let queue: Promise<unknown> = Promise.resolve();

/** One edit at a time, so that each sees the model that the one before it left. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = queue.then(work);
  queue = result.catch(() => undefined);
  return result;
}

/** Resolves when every edit asked for so far is in the files and the model. */
export const editsSettled = () => inTurn(async () => undefined);

async function readModel(files: ProjectFiles, fresh?: boolean): Promise<Model> {
  const [model] = await Promise.all([services().model.read(files, fresh), prepareText(files)]);
  return model;
}

type History = Pick<DesignerState, 'undoStack' | 'redoStack'>;

const recorded = ({ undoStack }: History, step: Transaction): History => ({
  undoStack: [...undoStack, step].slice(-UNDO_STEPS),
  redoStack: [],
});

/** The selection follows a table that was made or moved, also when the move is undone. */
function selectionAfter({ changes, select }: Transaction, selection: Selection): Selection {
  if (select) return selection.files.length === 1 && selection.files[0] === select ? selection : { files: [select] };
  const lost = changes.some(({ path, after }) => after === undefined && selection.files.includes(path));
  return lost ? { files: changes.filter(({ before }) => before === undefined).map(({ path }) => path) } : selection;
}

/** Gives what must change with an edit of the design. The store still holds the model from before the edit. */
export type Sequel = (model: Model, files: ProjectFiles) => readonly FileChange[];

const NO_SEQUEL: Sequel = () => [];
let sequel = NO_SEQUEL;

/** Lets the canvas add to the undo step of each edit. Returns how to stop. */
export function followEdits(follow: Sequel): () => void {
  sequel = follow;
  return () => {
    if (sequel === follow) sequel = NO_SEQUEL;
  };
}

/** Both as one list, in which each file goes from its first content to its last. */
function joinChanges(first: readonly FileChange[], then: readonly FileChange[]): FileChange[] {
  const joined = new Map(first.map((change) => [change.path, change]));
  for (const change of then) joined.set(change.path, { ...change, before: (joined.get(change.path) ?? change).before });
  return [...joined.values()];
}

/** Files and model change in one update. Typing does not wait its turn, so start over if some came in between. */
async function commit<Step extends Transaction | undefined>(
  make: (state: DesignerState) => Step | Promise<Step>,
  record = recorded,
  follow = NO_SEQUEL,
): Promise<Step> {
  const start = getState();
  const made = await make(start);
  if (!made?.changes.length) return made;
  const files = applyTransaction(start.files, made);
  const model = await readModel(files);
  if (getState().files !== start.files) return commit(make, record, follow);
  const more = follow(model, files);
  const step = more.length > 0 ? { ...made, changes: joinChanges(made.changes, more) } : made;
  setState((state) => ({
    files: more.length > 0 ? withChanges(files, more) : files,
    checking: true,
    ...record(state, step),
    ...withModel(model, selectionAfter(step, state.selection)),
  }));
  void refreshProblems();
  return step;
}

/** Tries again with each answer, which it adds to `answers`. A step that still has its question was cancelled. */
export async function asking(
  attempt: () => Promise<Transaction>,
  answers: Record<string, string>,
): Promise<Transaction> {
  const step = await attempt();
  const answer = step.question && (await ask(step.question));
  if (!step.question || answer === undefined) return step;
  answers[step.question.id] = answer;
  return asking(attempt, answers);
}

/** Like `dispatch`, but it rejects with the refusal. */
export async function tryDispatch(command: Command): Promise<Transaction | false> {
  const answers = {};
  const step = await asking(() => transactEdit((files) => services().model.run(files, command, answers)), answers);
  if (step.note) toastWithUndo(step, { message: step.note, topic: step.label });
  return step.question ? false : step;
}

/** Resolves once the model shows the edit, and to false if it was cancelled or refused. A refusal is shown as a toast. */
export const dispatch = (command: Command): Promise<Transaction | false> =>
  tryDispatch(command).catch((error) => {
    toastError(error);
    return false;
  });

/** One undo step that is worked out from the files as they are when its turn comes. */
export const transact = (make: (files: ProjectFiles) => Transaction | Promise<Transaction>) =>
  inTurn(() => commit(({ files }) => make(files)));

/** Like `transact`, for what the user designs. Files that are restored, or come from outside, stay as they are. */
export const transactEdit: typeof transact = (make) =>
  inTurn(() => commit(({ files }) => make(files), recorded, sequel));

async function travel(make: (state: DesignerState) => Transaction | undefined, record: typeof recorded) {
  await inTurn(() => commit(make, record)).catch(toastError);
}

export const undo = () =>
  travel(
    ({ undoStack }) => undoStack.slice(-1).map(invert)[0],
    ({ undoStack, redoStack }) => ({
      undoStack: undoStack.slice(0, -1),
      redoStack: [...redoStack, ...undoStack.slice(-1)],
    }),
  );

export const redo = () =>
  travel(
    ({ redoStack }) => redoStack.at(-1),
    ({ undoStack, redoStack }, step) => ({ undoStack: [...undoStack, step], redoStack: redoStack.slice(0, -1) }),
  );

/** Undoes this very step. What was done after it stays. */
export async function takeBack(step: Transaction): Promise<void> {
  await editsSettled();
  const { undoStack, redoStack } = getState();
  if (undoStack.at(-1) === step) return undo();
  if (redoStack.includes(step)) return toast({ message: 'That is undone already.' });
  const { reversal } = await import('../core/edit/merge-lines');
  await transact((files) => reversal(files, step)).catch(toastError);
}

/** Reports a step, with a button that takes it back. */
export function toastWithUndo(step: Transaction, news: Omit<Toast, 'action'>): void {
  toast(step.changes.length > 0 ? { ...news, action: { title: 'Undo', run: () => takeBack(step) } } : news);
}

let readFiles: ProjectFiles | undefined;
let checkTimer: ReturnType<typeof setTimeout> | undefined;
let typing: { step: Transaction; at: number } | undefined;

/** Typing is recorded before its model is known, so its sequel joins the step afterwards. */
function withSequel({ files, undoStack }: DesignerState, model: Model): Partial<DesignerState> {
  const more = typing && typing.step === undoStack.at(-1) ? sequel(model, files) : [];
  if (!typing || more.length === 0) return {};
  typing.step = { ...typing.step, changes: joinChanges(typing.step.changes, more) };
  return { files: withChanges(files, more), undoStack: undoStack.with(-1, typing.step) };
}

async function catchUp() {
  const { files } = getState();
  if (files === readFiles) return;
  readFiles = files;
  const model = await readModel(files);
  setState({ ...withSequel(getState(), model), ...withModel(model, getState().selection) });
  clearTimeout(checkTimer);
  checkTimer = setTimeout(() => void inTurn(async () => void refreshProblems()), CHECK_DELAY_MS);
}

interface WriteOptions {
  readonly label?: string;
  /** Writes to one file under one label with no pause between them are one undo step. */
  readonly coalesce?: boolean;
  /** Other files that change in the same step. */
  readonly beside?: Readonly<Record<string, FileContent | undefined>>;
}

/** Changes one file at once; the model follows a moment later. Undefined deletes the file. */
export function writeFile(path: string, content: FileContent | undefined, options: WriteOptions = {}) {
  const { label = `edit ${path.split('/').at(-1)}`, coalesce = false, beside = {} } = options;
  const state = getState();
  if (sameContent(state.files.get(path), content)) return;
  const written = [[path, content] as const, ...Object.entries(beside)];
  const changes = written.map(([path, after]) => ({ path, before: state.files.get(path), after }));
  const last = typing && Date.now() - typing.at < TYPING_PAUSE_MS ? typing.step : undefined;
  const joins = coalesce && last === state.undoStack.at(-1) && last?.label === label && last.changes[0]?.path === path;
  const step = { label, changes: joinChanges(joins ? last.changes : [], changes) };
  typing = coalesce ? { step, at: Date.now() } : undefined;
  setState({
    files: applyTransaction(state.files, { label, changes }),
    checking: true,
    ...recorded(joins ? { ...state, undoStack: state.undoStack.slice(0, -1) } : state, step),
  });
  inTurn(catchUp).catch(toastError);
}

let openings = 0;

/** Shows another project, with an empty history. */
export const loadFiles = (files: ProjectFiles) =>
  inTurn(async () => {
    const model = await readModel(files, true);
    openings += 1;
    setState({
      ...NO_PROJECT,
      opened: openings,
      files,
      openedFiles: files,
      checking: true,
      ...withModel(model, NO_PROJECT.selection),
    });
    void refreshProblems();
  });
