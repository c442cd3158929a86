import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../../core/model/problem';
import type { ProjectFiles } from '../../core/project/files';

export function writeFiles(root: string, files: ProjectFiles): void {
  for (const [path, content] of files) {
    const target = join(root, path);
    try {
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, content);
    } catch (error) {
      throw new InputError(`Cannot write ${target}: ${messageOf(error)}`);
    }
  }
}
