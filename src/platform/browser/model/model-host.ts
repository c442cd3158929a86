import type { Command } from '../../../core/edit/commands';
import { InputError } from '../../../core/model/problem';
import { withChanges } from '../../../core/project/file-store';
import { type FileContent, type ProjectFiles, SETTINGS_FILE } from '../../../core/project/files';
import { NEWER_FORMAT, readFile } from '../../../core/project/read-file';
import { type Project, readProject } from '../../../core/project/read-project';
import { type FilesDelta, modelDelta } from './mirror';

/** The worker's side: reads files into a model and runs commands. Each call brings the files changed since the last. */
export function createModelHost() {
  let files: ProjectFiles = new Map();
  let project: Project | undefined;
  let sent: Project | undefined;
  let commands: Promise<typeof import('../../../core/edit/run-command')> | undefined;

  function update(delta: FilesDelta, fresh = false): Project {
    files = withChanges(files, delta);
    project = readProject(files, fresh ? undefined : project);
    return project;
  }

  function loadCommands() {
    commands ??= import('../../../core/edit/run-command');
    return commands;
  }

  return {
    read(delta: FilesDelta, fresh?: boolean) {
      const next = update(delta, fresh);
      const model = modelDelta(sent?.model, next.model);
      const same =
        sent?.problems.length === next.problems.length && sent.problems.every((p, at) => p === next.problems[at]);
      sent = next;
      return { model, problems: same ? undefined : next.problems };
    },
    async run(delta: FilesDelta, command: Command) {
      const { model } = update(delta);
      const current = files;
      return (await loadCommands()).runCommand(current, model, command);
    },
    checkFormat(settings: FileContent) {
      const newer = readFile(SETTINGS_FILE, settings)?.problems.find(({ rule }) => rule === NEWER_FORMAT);
      if (newer) throw new InputError(newer.message);
    },
    async warmUp() {
      await loadCommands();
    },
  };
}

export type ModelHost = ReturnType<typeof createModelHost>;
