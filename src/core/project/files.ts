import { nameParts } from '../model';

/** Text when the bytes are valid UTF-8 (a byte-order mark is kept), else the bytes, so that saving changes nothing. */
export type FileContent = string | Uint8Array;

/** By path from the design folder, with `/` between the parts. */
export type ProjectFiles = ReadonlyMap<string, FileContent>;

export const SETTINGS_FILE = 'starsmith.yaml';
export const LAYOUT_FILE = 'layout.json';
export const LINEAGE_FILE = 'COLUMN_LINEAGE.csv';
export const ERD_FILE = 'erd_master.md';
export const DESIGN_FOLDER = 'gold_layer_design';
export const DEFAULT_DOMAIN = 'general';
export const FORMAT_VERSION = 2;

/** A name as one part of a path: it cannot leave its folder or hide the file. */
export const fileStem = (name: string) => name.replace(/[^\p{L}\p{N}_-]/gu, '_').slice(0, 120) || '_';

/** A source's name keeps the dots between its parts. */
export const sourceStem = (name: string) => nameParts(name).slice(-3).map(fileStem).join('.').slice(0, 240) || '_';

export const tableFile = (domain: string, name: string) => `yaml/${fileStem(domain)}/${fileStem(name)}.yaml`;
export const sourceFile = (name: string) => `sources/${sourceStem(name)}.yaml`;
export const sourceSqlFile = (table: string) => `sql/${fileStem(table)}.sql`;
export const loadSqlFile = (table: string) => `sql/${fileStem(table)}.load.sql`;
/** The generated load that an edited one started from. */
export const loadBaseFile = (table: string) => `sql/${fileStem(table)}.load.base.sql`;

/** What a file holds before its first edit. Settings that stated no format would turn the project into format 1. */
export const startingText = (file: string) => (file === SETTINGS_FILE ? `format: ${FORMAT_VERSION}\n` : '');

export function toContent(bytes: Uint8Array): FileContent {
  if (bytes.includes(0)) return bytes;
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return bytes;
  }
}

export const toBytes = (content: FileContent): Uint8Array =>
  typeof content === 'string' ? new TextEncoder().encode(content) : content;

/** Given every path under what the user opened, the prefix of the design folder: '' or a path ending in `/`. */
export function designRoot(paths: readonly string[]): string {
  const shortest = (pattern: RegExp) =>
    paths
      .map((path) => pattern.exec(path)?.[1])
      .filter((root) => root !== undefined)
      .sort((a, b) => a.length - b.length)[0];
  return (
    shortest(/^()(?:starsmith\.yaml$|yaml\/.*\.ya?ml$)/) ??
    shortest(/^((?:.*\/)?gold_layer_design\/)/) ??
    shortest(/^(.*\/)starsmith\.yaml$/) ??
    shortest(/^(.*?\/)yaml\/.*\.ya?ml$/) ??
    ''
  );
}
