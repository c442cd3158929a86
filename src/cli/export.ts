import { join, relative, sep } from 'node:path';
import { Command, Option } from 'commander';
import { exportDesign } from '../core/api';
import { recordFile, TARGETS } from '../core/export';
import { counted, hasErrors, InputError, type Profile, settingsSchema } from '../core/model';
import { designRoot, LINEAGE_FILE, type ProjectFiles } from '../core/project';
import { applyExport, type Drift, destinationAt, driftOf } from '../platform/node/export-folder';
import { EXIT, type OpenProject, openProject, printable, reportProblems } from './project';

interface ExportOptions {
  readonly to: string;
  readonly out: string;
  readonly check?: boolean;
  readonly profile?: Profile;
}

export const profileOption = () =>
  new Option('--profile <name>', 'where the tables live; by default, as starsmith.yaml says').choices(
    settingsSchema.shape.profile.unwrap().options,
  );

const say = (message: string) => console.error(printable(message));

function reportDrift({ out }: ExportOptions, { outdated, leftovers }: Drift): boolean {
  for (const { path } of outdated) say(`stale: ${join(out, path)}`);
  for (const { path } of leftovers) say(`left over: ${join(out, path)}`);
  const stale = outdated.length + leftovers.length > 0;
  say(stale ? `${out} is stale. Run the same starsmith export without --check.` : `${out} is up to date.`);
  return stale;
}

/** A bundle holds a copy of the design. Inside a folder of loose table files, that copy would be opened next time. */
function refuseShadowing(dir: string, project: OpenProject, out: string, written: ProjectFiles): void {
  const under = (folder: string, files: ProjectFiles) =>
    [...files.keys()].map((path) => relative(dir, join(folder, path)).replaceAll(sep, '/'));
  const [own, added] = [
    under(project.root, project.files),
    under(out, written).filter((path) => !path.startsWith('../')),
  ];
  if (designRoot([...own, ...added]) === designRoot(own)) return;
  throw new InputError(
    `The export's copy of the design would be taken for ${dir} itself. Export to a folder outside it.`,
  );
}

export const exportCommand = new Command('export')
  .description('write the design for another tool')
  .argument('<dir>', 'the project folder')
  .addOption(
    new Option('--to <target>', 'what to write').choices(TARGETS.map(({ name }) => name)).makeOptionMandatory(),
  )
  .requiredOption('--out <dir>', 'the folder to write to')
  .option('--check', 'write nothing, and fail if the folder is stale')
  .addOption(profileOption())
  .addHelpText(
    'after',
    `\nTargets:\n${TARGETS.map(({ name, summary }) => `  ${name.padEnd(12)}${summary}`).join('\n')}`,
  )
  .action(async (dir: string, options: ExportOptions) => {
    const { to, out, check, profile } = options;
    const project = await openProject(dir);
    const exported = await exportDesign({ ...project, destination: destinationAt(out, to) }, to, profile);
    reportProblems(project, exported.problems);
    if (hasErrors(exported.problems)) process.exitCode = EXIT.errors;

    if (exported.files.size === 0) return say('Nothing was exported.');

    refuseShadowing(dir, project, out, exported.files);
    // Diagrams and the lineage file may be what an earlier export wrote there.
    const inputs = [...project.files.keys()]
      .filter((path) => !path.endsWith('.md') && path !== LINEAGE_FILE)
      .map((path) => join(project.root, path));
    const drift = driftOf(out, to, exported.files, inputs);
    if (check) {
      if (reportDrift(options, drift)) process.exitCode = EXIT.errors;
      return;
    }
    applyExport(out, drift);
    for (const { path, keepAs } of drift.outdated)
      if (keepAs)
        say(`Replaced ${join(out, path)}, which no export wrote like that, and kept it as ${join(out, keepAs)}`);
    for (const { path } of drift.leftovers) say(`Removed ${join(out, path)}, which the design no longer gives.`);
    const total = exported.files.size - Number(exported.files.has(recordFile(to)));
    say(`Exported to ${out}: ${drift.outdated.length} of ${counted(total, 'file')} written.`);
  });
