import { type UnzipFileInfo, unzipSync, zipSync } from 'fflate';
import { InputError, messageOf } from '../model/problem';
import { type FileContent, type ProjectFiles, toBytes, toContent } from './files';
import { selectDesign } from './paths';

// A fixed time, so that the same files give the same zip.
const MODIFIED = new Date(2025, 0, 1);

export function zipFiles(files: ProjectFiles, folder?: string): Uint8Array {
  const entries = [...files]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, content]) => [folder ? `${folder}/${path}` : path, toBytes(content)] as const);
  return zipSync(Object.fromEntries(entries), { mtime: MODIFIED });
}

function unzip(name: string, bytes: Uint8Array, filter: (entry: UnzipFileInfo) => boolean) {
  try {
    return unzipSync(bytes, { filter });
  } catch (error) {
    throw new InputError(`${name} is not a zip that can be read: ${messageOf(error)}.`);
  }
}

/** Many tools write names in UTF-8 without saying so, and Windows' own has written `\` between folders. */
function pathOf(entry: string): string {
  const bytes = /^\p{ASCII}*$|[\u0100-\uffff]/u.test(entry)
    ? undefined
    : Uint8Array.from(entry, (char) => char.charCodeAt(0));
  const decoded = bytes && toContent(bytes);
  return (typeof decoded === 'string' ? decoded : entry).replaceAll('\\', '/').replace(/^(\.\/)+/, '');
}

/** The design in a zip. The limits are checked against the zip's index, before anything is unpacked. */
export function unzipProject(name: string, bytes: Uint8Array): { files: ProjectFiles; leftOut: number } {
  const listed: { entry: string; path: string; size: number }[] = [];
  unzip(name, bytes, ({ name: entry, originalSize: size }) => {
    listed.push({ entry, path: pathOf(entry), size });
    return false;
  });
  const { design, leftOut } = selectDesign(listed);
  const wanted = new Set(design.map(({ entry }) => entry));
  const unpacked = unzip(name, bytes, (entry) => wanted.has(entry.name));
  const files = new Map<string, FileContent>();
  for (const { entry, path, size } of design) {
    const content = unpacked[entry];
    if (files.has(path)) throw new InputError(`${name} holds ${path} twice.`);
    if (content?.length !== size) throw new InputError(`${name} is damaged at ${path}.`);
    files.set(path, toContent(content));
  }
  return { files, leftOut };
}
