import { legacyHookDecode, normalizeEncoding } from '@exodus/bytes/encoding-browser.js';
import { analyse } from 'chardet';
import type { Problem } from '../model';
import type { ProjectFiles } from './files';

const BYTES_TO_JUDGE_BY = 64 * 1024;

/**
 * The encodings that we take from the library, with the confidence that each needs. Its other guesses are often wrong
 * for a short Windows-1252 file, and it gives UTF-8 a little for any ASCII.
 */
const TRUSTED: Readonly<Record<string, number>> = {
  'UTF-8': 80,
  'UTF-16LE': 30,
  'UTF-16BE': 30,
  'ISO-8859-1': 0,
  'windows-1252': 0,
  'windows-1251': 0,
};

const likeliestEncoding = (bytes: Uint8Array) =>
  analyse(bytes.subarray(0, BYTES_TO_JUDGE_BY)).find(
    ({ name, confidence }) => confidence >= (TRUSTED[name] ?? Number.POSITIVE_INFINITY),
  )?.name ?? 'windows-1252';

/** The standard name for a label such as `latin2` or `Shift_JIS`; undefined for one that cannot be decoded. */
export function encodingNamed(label: string): string | undefined {
  const name = normalizeEncoding(label);
  return name && name !== 'replacement' ? name : undefined;
}

/** The file as text. A byte-order mark outranks `encoding`, and so does being valid UTF-8, which an edit saves. */
export const textOf = (content: string | Uint8Array, encoding?: string): string =>
  typeof content === 'string' ? content : legacyHookDecode(content, encoding ?? likeliestEncoding(content));

export function readText(files: ProjectFiles, path: string): string | undefined {
  const content = files.get(path);
  return content === undefined ? undefined : textOf(content);
}

/** A warning when the text may not be what was written: its encoding was guessed, or does not fit the bytes. */
export function encodingDoubts(file: string, content: string | Uint8Array, advice: string, stated?: string): Problem[] {
  if (typeof content === 'string') return [];
  const encoding = stated ?? encodingNamed(likeliestEncoding(content));
  const text = textOf(content, encoding);
  const isGuess = !stated && !encoding?.startsWith('utf');
  const at = text.search(isGuess ? /[^\t-~]/ : /[\0\uFFFD]/);
  if (at < 0) return [];
  const before = text.slice(0, at).split('\n');
  const shown = JSON.stringify(text.slice(at - Math.min(20, before.at(-1)?.length ?? 0), at + 20).split(/[\r\n]/)[0]);
  const message = `The file's encoding is ${stated ? 'stated as' : 'taken to be'} ${encoding}, which gives ${shown}. If that is wrong, ${advice}.`;
  return [{ rule: 'file-encoding', severity: 'warning', message, at: { file, line: before.length } }];
}
