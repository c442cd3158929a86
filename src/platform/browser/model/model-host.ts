import type { Command } from '../../../core/edit/commands';
import { InputError } from '../../../core/model/problem';
import { assembleProject, type Project } from '../../../core/project/assemble-project';
import { withChanges } from '../../../core/project/file-store';
import { type FileContent, type ProjectFiles, SETTINGS_FILE } from '../../../core/project/files';
import { NEWER_FORMAT, readFile } from '../../../core/project/read-file';
import { withParser } from './lazy-parser';
import { type FilesDelta, modelDelta } from './mirror';

/** The worker's side: reads files into a model and runs commands. Each call brings the files changed since the last. */
export function createModelHost() {
  let files: ProjectFiles = new Map();
  let project: Project | undefined;
  let sent: Project | undefined;
  let commands: Promise<typeof import('../../../core/edit/run-command')> | undefined;

  const update = (delta: FilesDelta, fresh = false) =>
    withParser((parseYaml) => {
      files = withChanges(files, delta);
      project = assembleProject(files, parseYaml, fresh ? undefined : project);
      return { ...project, files };
    });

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
    async run(delta: FilesDelta, command: Command) {
      const current = await update(delta);
      return (await loadCommands()).runCommand(current.files, current.model, command);
    },
    async checkFormat(settings: FileContent) {
      const reading = await withParser((parseYaml) => readFile(SETTINGS_FILE, settings, parseYaml));
      const newer = reading?.problems.find(({ rule }) => rule === NEWER_FORMAT);
      if (newer) throw new InputError(newer.message);
    },
    async warmUp() {
      await loadCommands();
    },
  };
}

export type ModelHost = ReturnType<typeof createModelHost>;
