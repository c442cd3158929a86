import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { type Destination, jsonText, recordFile, TARGETS } from '../../core/export';
import { InputError } from '../../core/model';
import { DESIGN_FOLDER, isProjectPath, mappingOf, type ProjectFiles, stampOf, textOf } from '../../core/project';
import { contentAt, type DiskChange, freeCopyPath, obstacleAt, writeChanges } from './write-files';

/** How a folder differs from an export. Line ends do not count, since git may have changed them. */
export interface Drift {
  /** Files that are missing or have other content. One that no export wrote is kept as a copy. */
  readonly outdated: readonly DiskChange[];
  /** Files that an earlier export wrote, that this one lacks, and that nobody has touched since. */
  readonly leftovers: readonly DiskChange[];
  /** The list of the files that are the export's own, when it has to be written. */
  readonly record: readonly DiskChange[];
}

/** A record that cannot be read claims nothing. */
function claimsOf(record: Uint8Array | undefined): Map<string, unknown> {
  try {
    return new Map(Object.entries(mappingOf(JSON.parse(textOf(record ?? '')))));
  } catch {
    return new Map();
  }
}

/** The files that an earlier export wrote are not the folder's own. */
export function destinationAt(out: string, target: string): Destination {
  const listed = (folder: string) => readdirSync(join(out, folder), { recursive: true, encoding: 'utf8' });
  return {
    read: (path) => (existsSync(join(out, path)) ? textOf(contentAt(out, path) ?? '') : undefined),
    filesUnder(folder) {
      const claims = claimsOf(contentAt(out, recordFile(target)));
      const paths = existsSync(join(out, folder)) ? listed(folder) : [];
      return paths.map((path) => posix.join(folder, ...path.split(sep))).filter((path) => !claims.has(path));
    },
  };
}

/** `inputs` are the design's own files, which an export into the design's repository must never take for its own. */
export function driftOf(out: string, target: string, files: ProjectFiles, inputs: readonly string[]): Drift {
  if (existsSync(out) && !statSync(out).isDirectory()) throw new InputError(`${out} is not a folder.`);
  const path = recordFile(target);
  const recorded = contentAt(out, path);
  const claims = claimsOf(recorded);
  const design = new Set(inputs.map((input) => realpathSync(input)));
  const isClaimed = (path: string) => claims.has(path) && !design.has(realpathSync(join(out, path)));
  const isOurs = ({ path, before }: DiskChange) =>
    before !== undefined && isClaimed(path) && stampOf(before) === claims.get(path);

  const starters = TARGETS.find(({ name }) => name === target)?.starters ?? [];
  const wanted = [...files]
    .filter(([each]) => each !== path && !(starters.includes(each) && contentAt(out, each)))
    .map(([path, after]) => {
      const [before, stamp] = [contentAt(out, path), stampOf(after)];
      return { path, before, after, stamp, isThere: before !== undefined && stampOf(before) === stamp };
    });
  // A bundle's copy of the design looks just like the design, so there a file that is merely equal is not ours.
  const own = wanted.filter(
    ({ path, isThere }) => !isThere || !path.startsWith(`${DESIGN_FOLDER}/`) || isClaimed(path),
  );
  const record = jsonText(
    Object.fromEntries(own.filter(({ path }) => !starters.includes(path)).map(({ path, stamp }) => [path, stamp])),
  );
  return {
    outdated: wanted
      .filter(({ isThere }) => !isThere)
      .map((file) => (file.before && !isOurs(file) ? { ...file, keepAs: freeCopyPath(out, file.path) } : file)),
    leftovers: [...claims.keys()]
      .filter((path) => !files.has(path) && isProjectPath(path) && !obstacleAt(out, path))
      .map((path) => ({ path, before: contentAt(out, path), after: undefined }))
      .filter(isOurs),
    record: recorded && stampOf(recorded) === stampOf(record) ? [] : [{ path, before: recorded, after: record }],
  };
}

/** The record goes last, so that after an export that was cut short the next one still knows its leftovers. */
export function applyExport(out: string, { outdated, leftovers, record }: Drift): void {
  writeChanges(out, [...outdated, ...leftovers]);
  writeChanges(out, record);
}
