import type { SampleContent, Sheet, Spelling } from '../../data';
import { endingFor, filesAt, headerKey, readSheet, sampleFile, typeSheets } from '../../data';
import type { Command } from '../../edit';
import type { Rows } from '../../emulator';
import { freeName, InputError, type Problem, snakeCase } from '../../model';
import { printYaml, sourceFile } from '../../project';
import { asciiName } from '../ascii-name';

/** A data file, or a folder that Spark wrote. */
export interface DataInput {
  readonly path: string;
  readonly content: SampleContent;
}

/** What the user says of data that can be read in two ways. */
export interface Reading {
  readonly spelling?: Spelling;
  readonly encoding?: string;
}

/** Data files that are batches of one Silver table. */
export interface DroppedSource extends Rows {
  readonly name: string;
  readonly files: readonly DataInput[];
  /** The columns that are known to hold personal data. */
  readonly personal?: readonly string[];
}

/** `Orders 2025-01.csv` and `orders/02.csv` are both of `orders`. */
function sourceName(path: string): string {
  const names = path
    .replace(/(\.\w+)?\/?$/, '')
    .split('/')
    .slice(-2)
    .reverse();
  const stems = names.map((name) => asciiName(name).replace(/^[\d_]+|(_batch)?[\d_]+$/g, ''));
  return stems.find((stem) => stem && stem !== 'batch') ?? 'records';
}

const byNumber = new Intl.Collator('en', { numeric: true }).compare;

/** A source with an unreadable file is left out whole, and `problems` says why. */
export async function readDropped(
  files: readonly DataInput[],
  takenNames: readonly string[],
  { spelling, encoding }: Reading,
) {
  const problems: Problem[] = [];
  const groups = new Map<string, { file: DataInput; sheet: Sheet }[]>();
  for (const file of files.toSorted((a, b) => byNumber(a.path, b.path))) {
    try {
      const sheet = await readSheet(file.path, file.content, { encoding });
      const key = JSON.stringify([sourceName(file.path), sheet.header.map(headerKey).sort()]);
      groups.set(key, [...(groups.get(key) ?? []), { file, sheet }]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ rule: 'import', severity: 'error', message: error.message, at: error.at ?? { file: file.path } });
    }
  }
  const sources: DroppedSource[] = [];
  for (const group of groups.values()) {
    const path = group[0]?.file.path ?? '';
    const name = freeName(sourceName(path), [...takenNames, ...sources.map((source) => source.name)]);
    const sheets = group.map(({ sheet }) => sheet);
    const names = (sheets[0]?.header ?? []).map((header) => ({ name: snakeCase(header) })).filter(({ name }) => name);
    const typed = typeSheets(sheets, { source: name, needed: names, spelling });
    problems.push(...typed.problems);
    const [columns, rows] = [typed.files[0]?.columns, typed.files.flatMap((file) => file.rows)];
    if (columns && rows.length > 0) sources.push({ name, columns, rows, files: group.map(({ file }) => file) });
    else if (columns)
      problems.push({ rule: 'import', severity: 'error', message: 'It has no rows.', at: { file: path } });
  }
  return { sources, problems };
}

/** Declares the source, and keeps its files as they are, as its samples. Files cannot say how Silver is written. */
export function keepSource({ name, columns, files }: DroppedSource, { spelling, encoding }: Reading): Command[] {
  const declaration = printYaml({ name, encoding, date_order: spelling?.order, decimal_mark: spelling?.mark, columns });
  return [
    { type: 'writeFile', file: sourceFile(name), content: declaration },
    ...files
      .flatMap(({ path, content }, index) => filesAt(sampleFile(name, index + 1, endingFor(path, content)), content))
      .map(([file, content]): Command => ({ type: 'writeFile', file, content })),
  ];
}
