import type { HeaderCache } from '../../../core/data';
import type { Command } from '../../../core/edit';
import { InputError } from '../../../core/model';
import type { Transaction } from '../../../core/project';
import {
  type Answers,
  assembleProject,
  changesBetween,
  type FileContent,
  FORMAT_VERSION,
  NEWER_FORMAT,
  type Project,
  type ProjectFiles,
  readFile,
  SETTINGS_FILE,
  Unanswered,
  withChanges,
} from '../../../core/project';
import { withTools } from './lazy-tools';
import { type FilesDelta, modelDelta } from './mirror';

/** The worker's side: reads files into a model and runs commands. Each call brings the files changed since the last. */
export function createModelHost() {
  let files: ProjectFiles = new Map();
  let project: Project | undefined;
  let sent: Project | undefined;
  let commands: Promise<typeof import('../../../core/edit/run-command')> | undefined;

  const headers: HeaderCache = new Map();
  let queue: Promise<unknown> = Promise.resolve();

  /** The migration and the readers of samples load on demand, since many projects open without them. */
  async function readAnew(delta: FilesDelta, fresh: boolean) {
    files = withChanges(files, delta);
    project = await withTools((tools) => assembleProject(files, tools, fresh ? undefined : project));
    const read =
      project.model.settings.format < FORMAT_VERSION
        ? (await import('../../../core/migrate')).readMigrated(files, project)
        : { ...project, migration: { files, blockedBy: undefined } };
    const model = [...files.keys()].some((path) => path.startsWith('samples/'))
      ? await (await import('../../../core/data/sample-headers')).withSampleHeaders(read.model, files, headers)
      : read.model;
    return { ...read, model, files };
  }

  function update(delta: FilesDelta, fresh = false) {
    const result = queue.then(() => readAnew(delta, fresh));
    queue = result.catch(() => undefined);
    return result;
  }

  function loadCommands() {
    commands ??= import('../../../core/edit/run-command');
    return commands;
  }

  return {
    async read(delta: FilesDelta, fresh?: boolean) {
      const next = await update(delta, fresh);
      const model = modelDelta(sent?.model, next.model);
      const same =
        sent?.problems.length === next.problems.length && sent.problems.every((p, at) => p === next.problems[at]);
      sent = next;
      return { model, problems: same ? undefined : next.problems };
    },
    /** On format 1 files, as after an undo or a checkout, the step also saves their migration: it is made in format 2. */
    async run(delta: FilesDelta, command: Command, answers?: Answers): Promise<Transaction> {
      const { files, model, migration } = await update(delta);
      const { runCommand } = await loadCommands();
      try {
        if (migration.files === files || migration.blockedBy) return runCommand(files, model, command, answers);
        const step = runCommand(migration.files, model, command, answers);
        return { ...step, changes: changesBetween(files, withChanges(migration.files, step.changes)) };
      } catch (error) {
        // An error loses its fields on the way out of a worker.
        if (error instanceof Unanswered) return { label: '', changes: [], question: error.question };
        throw error;
      }
    },
    async migration(delta: FilesDelta) {
      const { files, migration } = await update(delta);
      return { changes: changesBetween(files, migration.files), blockedBy: migration.blockedBy };
    },
    async checkFormat(settings: FileContent) {
      const reading = await withTools((tools) => readFile(SETTINGS_FILE, settings, tools));
      const newer = reading?.problems.find(({ rule }) => rule === NEWER_FORMAT);
      if (newer) throw new InputError(newer.message);
    },
    async warmUp() {
      await loadCommands();
    },
  };
}

export type ModelHost = ReturnType<typeof createModelHost>;
