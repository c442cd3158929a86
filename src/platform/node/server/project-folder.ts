import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { type FileChange, sameContent } from '../../../core/edit/transaction';
import { InputError } from '../../../core/model/problem';
import { type FileContent, toBytes } from '../../../core/project/files';
import { checkSizes } from '../../../core/project/paths';
import { isInnerFile, listFiles } from '../read-folder';
import { writeError } from '../write-files';

const WRITE_BITS = 0o222;

const lstat = (path: string) => fs.lstatSync(path, { throwIfNoEntry: false });

/** The permission bits count too, because the superuser passes every access check. */
export function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return (fs.statSync(path).mode & WRITE_BITS) !== 0;
  } catch {
    return false;
  }
}

/** Where a project path is on disk. No link is followed, but for one to another file of the project. */
function locate(root: string, path: string): string {
  let place = root;
  for (const part of path.split('/')) {
    place = join(place, part);
    if (lstat(place)?.isSymbolicLink() && !isInnerFile(place, root)) {
      throw new InputError(`${path} is behind a link, and links that leave the project's files are not followed.`);
    }
  }
  return place;
}

export function readBytes(root: string, path: string): Uint8Array | undefined {
  const place = locate(root, path);
  const stats = fs.statSync(place, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  checkSizes([{ path, size: stats.size }]);
  return fs.readFileSync(place);
}

/** For each file, a text that changes whenever the file does. */
export function listStamps(root: string): [path: string, stamp: string][] {
  if (!lstat(root)?.isDirectory()) throw new InputError(`${root} is gone. Saving goes on when it is back.`);
  const listed = listFiles(root).flatMap((path) => {
    const stats = fs.statSync(join(root, path), { throwIfNoEntry: false });
    return stats ? { path, size: stats.size, stamp: [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() } : [];
  });
  checkSizes(listed);
  return listed.map(({ path, stamp }) => [path, stamp]);
}

function inWords<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw writeError(path, error);
  }
}

function requireWritable(root: string, path: string) {
  const place = locate(root, path);
  let folder = dirname(place);
  while (folder !== root && !lstat(folder)) folder = dirname(folder);
  if (!isWritable(folder)) throw new InputError(`Cannot write ${path}: its folder is read-only.`);
  if (lstat(place) && !isWritable(place)) throw new InputError(`Cannot write ${path}: it is read-only.`);
}

/** The new content goes to the disk beside its file, under a hidden name and with the file's permissions. */
function stage(target: string, draft: string, content: FileContent) {
  fs.mkdirSync(dirname(target), { recursive: true });
  const mode = lstat(target)?.mode;
  fs.writeFileSync(draft, content, { flag: 'wx', flush: true, mode });
  if (mode !== undefined) fs.chmodSync(draft, mode);
}

function remove(root: string, path: string) {
  fs.rmSync(locate(root, path), { force: true });
  for (let folder = dirname(join(root, path)); folder !== root; folder = dirname(folder)) {
    if (!lstat(folder) || fs.readdirSync(folder).length > 0) return;
    fs.rmdirSync(folder);
  }
}

/** Pairs of a delete and a create whose names differ only in case: one file, on most Windows and Mac disks. */
function recasings(root: string, changes: readonly FileChange[]) {
  const deleted = new Map(
    changes.filter(({ after }) => after === undefined).map(({ path }) => [path.toLowerCase(), path]),
  );
  return changes.flatMap(({ path: to, before }) => {
    const from = before === undefined ? deleted.get(to.toLowerCase()) : undefined;
    return from !== undefined && lstat(locate(root, from))?.ino === lstat(locate(root, to))?.ino ? { from, to } : [];
  });
}

/**
 * Each file is replaced in one step, and only after all have been staged. False, with nothing changed, when a file is
 * no longer what its change was made against.
 */
export function writeChanges(root: string, changes: readonly FileChange[]): boolean {
  for (const { path } of changes) inWords(path, () => requireWritable(root, path));
  const recased = recasings(root, changes);
  const isCurrent = ({ path, before }: FileChange) =>
    recased.some(({ to }) => to === path) ||
    sameContent(readBytes(root, path), before === undefined ? undefined : toBytes(before));
  const writes = changes.flatMap(({ path, after }) => {
    if (after === undefined) return [];
    const place = locate(root, path);
    const target = lstat(place)?.isSymbolicLink() ? fs.realpathSync(place) : place;
    return { path, after, target, draft: join(dirname(target), `.starsmith-${randomUUID()}.tmp`) };
  });
  try {
    for (const { path, target, draft, after } of writes) inWords(path, () => stage(target, draft, after));
    // Checked after the slow part, so that another writer has next to no time to come between.
    if (!changes.every(isCurrent)) return false;
    for (const { from, to } of recased) inWords(to, () => fs.renameSync(join(root, from), join(root, to)));
    for (const { path, target, draft } of writes) inWords(path, () => fs.renameSync(draft, target));
    // Deletes go last, so that a move that is cut short leaves both files.
    for (const { path, after } of changes) {
      if (after === undefined && !recased.some(({ from }) => from === path)) inWords(path, () => remove(root, path));
    }
    return true;
  } finally {
    for (const { draft } of writes) fs.rmSync(draft, { force: true });
  }
}
