import { zipSync } from 'fflate';
import { type ProjectFiles, toBytes } from './files';

// A fixed time, so that the same files give the same zip.
const MODIFIED = new Date(2025, 0, 1);

export function zipFiles(files: ProjectFiles, folder?: string): Uint8Array {
  const entries = [...files]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, content]) => [folder ? `${folder}/${path}` : path, toBytes(content)] as const);
  return zipSync(Object.fromEntries(entries), { mtime: MODIFIED });
}
