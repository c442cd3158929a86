import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { type FileContent, type ProjectFiles, toBytes } from '../project/files';

const [CR, LF] = [13, 10];

/** A hash that is the same for every style of line end. The exported runner computes the same one. */
export function stampOf(content: FileContent): string {
  const bytes = toBytes(content);
  if (!bytes.includes(CR)) return bytesToHex(sha256(bytes));
  const kept = bytes.filter((byte, index) => byte !== CR || bytes[index + 1] !== LF);
  return bytesToHex(sha256(kept.map((byte) => (byte === CR ? LF : byte))));
}

export const jsonText = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

export const recordFile = (target: string) => `.starsmith-${target}.json`;

/** Adds the list of what was written, by which the next export tells its own leftovers from users' files. */
export function withRecord(target: string, files: ProjectFiles): ProjectFiles {
  const record = Object.fromEntries([...files].map(([path, content]) => [path, stampOf(content)]));
  return new Map([...files, [recordFile(target), jsonText(record)]]);
}
