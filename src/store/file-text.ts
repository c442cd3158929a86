import { type FileContent, type ProjectFiles, readViews } from '../core/project';

let decode: ((bytes: Uint8Array) => string) | undefined;

/** Must end before the files reach the store. The detector of encodings is large, and few projects need it. */
export async function prepareText(files: ProjectFiles): Promise<void> {
  if (!decode && [...files.values()].some((content) => typeof content !== 'string'))
    decode = (await import('../core/project/text')).textOf;
}

/** `textOf` for the first screen, and only for a file of the open project. */
export function storedText(content: FileContent): string {
  if (typeof content === 'string') return content;
  if (!decode) throw new Error('A file reached the store without prepareText.');
  return decode(content);
}

export const storedViews = (files: ProjectFiles) => readViews(files, storedText).views;
