import { fileStem, type ProjectFiles } from '../project/files';

export const BATCHES_FILE = 'samples/batches.yaml';
export const DATA_EXTENSIONS = [
  'csv',
  'tsv',
  'tab',
  'txt',
  'json',
  'jsonl',
  'ndjson',
  'parquet',
  'xlsx',
  'xlsm',
  'xls',
];

export const extensionOf = (file: string) => /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? '';

export interface SamplePath {
  readonly file: string;
  readonly folder: string;
  /** Undefined when the file's name or place does not say. */
  readonly batch: number | undefined;
}

export const sampleFile = (source: string, batch: number, extension = 'csv') =>
  `samples/${fileStem(source)}/${String(batch).padStart(2, '0')}.${extension}`;

/** Undefined for anything but a data file under `samples/`; lock files of editors are none. */
export function samplePath(file: string): SamplePath | undefined {
  const [, folder = '', name = ''] = /^samples\/(?:([^/]+)\/)?([^/.~][^/]*)$/.exec(file) ?? [];
  if (!DATA_EXTENSIONS.includes(extensionOf(name))) return undefined;
  const batch = Number(/^(?:batch[-_ ]?)?(\d{1,4})(?!\d)/i.exec(name)?.[1]);
  return { file, folder, batch: folder && batch > 0 ? batch : undefined };
}

export const samplePaths = (files: ProjectFiles): SamplePath[] =>
  [...files.keys()]
    .flatMap((file) => (file.startsWith('samples/') && samplePath(file)) || [])
    .sort((a, b) => (a.batch ?? 0) - (b.batch ?? 0) || (a.file < b.file ? -1 : 1));
