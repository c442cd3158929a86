import { existsSync, lstatSync, readFileSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { recordFile, stampOf } from '../../core/export/stamp';
import { InputError } from '../../core/model/problem';
import type { ProjectFiles } from '../../core/project/files';
import { isMapping } from '../../core/project/yaml-text';
import { writeFiles } from './write-files';

/** How a folder differs from an export. Line ends do not count, since git may have changed them. */
export interface Drift {
  /** Files to write: missing, or with other content. */
  readonly outdated: readonly string[];
  /** Of those, the ones whose content an export did not write. */
  readonly edited: readonly string[];
  /** Files that an earlier export wrote, that this one lacks, and that nobody has touched since. */
  readonly leftovers: readonly string[];
}

/** Links are followed, as far as the path exists. */
const realPath = (path: string): string =>
  existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), path.slice(dirname(path).length));

const isInside = (folder: string, path: string) => realPath(resolve(path)).startsWith(realPath(resolve(folder)) + sep);

const isFile = (path: string) => existsSync(path) && statSync(path).isFile();

/** Undefined for a target of one file, which keeps no record. A record that cannot be read claims nothing. */
function readRecord(out: string, target: string, files: ProjectFiles): Map<string, unknown> | undefined {
  if (!files.has(recordFile(target))) return undefined;
  try {
    const record: unknown = JSON.parse(readFileSync(join(out, recordFile(target)), 'utf8'));
    return new Map(Object.entries(isMapping(record) ? record : {}));
  } catch {
    return new Map();
  }
}

/** `inputs` are the design's own files, which an export into the design's repository must never take for its own. */
export function driftOf(out: string, target: string, files: ProjectFiles, inputs: readonly string[]): Drift {
  if (existsSync(out) && !statSync(out).isDirectory()) throw new InputError(`${out} is not a folder.`);
  const record = readRecord(out, target, files);
  const found = (path: string) => (isFile(join(out, path)) ? stampOf(readFileSync(join(out, path))) : undefined);
  const outdated = [...files].flatMap(([path, content]) => (found(path) === stampOf(content) ? [] : path));
  const isOurs = (path: string) => path === recordFile(target) || found(path) === record?.get(path);
  const own = new Set(inputs.map((path) => realPath(resolve(path))));
  const isLeftover = (path: string) =>
    !files.has(path) && isInside(out, join(out, path)) && !own.has(realPath(resolve(out, path))) && isOurs(path);
  return {
    outdated,
    edited: record ? outdated.filter((path) => found(path) !== undefined && !isOurs(path)) : [],
    leftovers: [...(record?.keys() ?? [])].filter(isLeftover),
  };
}

function setAside(path: string): string {
  let backup = `${path}.bak`;
  for (let n = 2; existsSync(backup); n++) backup = `${path}.bak${n}`;
  renameSync(path, backup);
  return backup;
}

/** Makes the folder hold the export. Returns the copies that it kept of edited files. */
export function applyExport(out: string, files: ProjectFiles, { outdated, edited, leftovers }: Drift): string[] {
  const isBrokenLink = (path: string) => !existsSync(path) && lstatSync(path, { throwIfNoEntry: false });
  const escaping = outdated.map((path) => join(out, path)).find((path) => !isInside(out, path) || isBrokenLink(path));
  if (escaping) throw new InputError(`${escaping} leads outside ${out} by a link, so nothing was written.`);
  const backups = edited.map((path) => setAside(join(out, path)));
  for (const path of leftovers) rmSync(join(out, path));
  const changed = new Set(outdated);
  writeFiles(out, new Map([...files].filter(([path]) => changed.has(path))));
  return backups;
}
