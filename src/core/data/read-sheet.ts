import { InputError } from '../model/problem';
import { type FileContent, textOf } from '../project/files';
import { readDelimited } from './formats/delimited';
import { readJson } from './formats/json';
import { checkBytes, type Sheet, type SheetHints } from './sheet';

export const DATA_EXTENSIONS = ['csv', 'tsv', 'tab', 'txt', 'json', 'jsonl', 'ndjson', 'parquet', 'xlsx', 'xlsm'];

export const extensionOf = (file: string) => /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? '';

/** Text copied from a chat or a README comes with its code fence. The first line stays, so that rows keep their numbers. */
const unfenced = (text: string) => (text.startsWith('```') ? text.replace(/^```.*/, '').replace(/```\s*$/, '') : text);

export const looksLikeJson = (text: string) => /^\s*(\{\s*["}]|\[\s*[[{\]])/.test(text);

/** Any data file as a header and cells. The content decides the format where it can. Throws `InputError`. */
export async function readSheet(file: string, content: FileContent, hints: SheetHints = {}): Promise<Sheet> {
  checkBytes(file, content.length);
  const text = unfenced(textOf(content).replace(/^\uFEFF+/, ''));
  if (!text.trim()) throw new InputError('The file is empty: it needs at least a header row.', { file });
  const isJson = extensionOf(file).includes('json') || looksLikeJson(text);
  return isJson ? readJson(file, text, hints) : readDelimited(file, text, hints);
}
