import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runExport } from '../../src/core/export/targets';
import { readMigrated } from '../../src/core/migrate';

export const projectOf = (files) => ({ ...readMigrated(files), files });

export const exported = (target, files, profile) => runExport(target, projectOf(files), profile);

export const messages = ({ problems }, severity) =>
  problems.filter((problem) => problem.severity === severity).map(({ message }) => message);

/** A new folder, which goes when the test whose context is given has finished. */
export function scratchFolder({ onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), 'starsmith-export-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
