import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { InputError } from '../core/model/problem';
import { blankProject, exampleNames, loadExample } from '../core/project/examples';
import { DESIGN_FOLDER, SETTINGS_FILE } from '../core/project/files';
import { listFiles } from '../platform/node/read-folder';
import { writeFiles } from '../platform/node/write-files';

export const initCommand = new Command('init')
  .description('start a project')
  .argument('<dir>', `the folder that gets a ${DESIGN_FOLDER}`)
  .addOption(new Option('--example <name>', 'start from an example').choices(exampleNames))
  .action(async (dir: string, { example }: { example?: string }) => {
    if (existsSync(dir) && !statSync(dir).isDirectory()) throw new InputError(`${dir} is not a folder.`);
    const root = basename(resolve(dir)) === DESIGN_FOLDER ? dir : join(dir, DESIGN_FOLDER);
    const isDesign = [SETTINGS_FILE, 'yaml'].some((name) => existsSync(join(dir, name)));
    if (isDesign || (existsSync(root) && listFiles(root).length > 0)) {
      throw new InputError(`${dir} already holds a project. Open it with: starsmith ${dir}`);
    }
    writeFiles(root, example ? await loadExample(example) : blankProject(basename(dirname(resolve(root)))));
    console.error(`Created ${root}. Open it with: starsmith ${dir}`);
  });
