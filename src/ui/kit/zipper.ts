import type { ProjectFiles } from '../../core/project';
import { download } from './transfer';

/** Called once a project shows, and not on demand: a zip must still be had when the server has gone. */
export const loadZipper = () => import('../../core/project/zip');

/** With `folder`, the files sit under it. */
export async function downloadZip(name: string, files: ProjectFiles, folder?: string) {
  download(name, (await loadZipper()).zipFiles(files, folder), 'application/zip');
}
