import type { Directive, Flag, InputView, SchemaPlaceholder } from '../../core/compile';

export const DIRECTIVES: Record<Directive, string> = {
  input: 'Pins a table for the whole run, under a name such as `${pinned.orders}`.',
  stage: 'Runs the query once. Its rows are a view of that name from then on.',
  bind: 'The values of the first row are `${name}` from then on, as text.',
  fail: 'The load fails with this message if the query returns a row.',
  warn: 'The load warns with this message if the query returns a row.',
  reject: 'The same as `@warn`, for source rows that the load leaves out.',
  skip: 'The load ends, successfully, if the query returns a row.',
  publish: 'One write from staged rows. It comes after every check, and is safe to run twice.',
  if: 'Runs only if one of these flags, bound values or stages is true, is not 0, or has rows.',
  unless: 'Does not run if this flag is true.',
};

const PLACEHOLDERS: Record<SchemaPlaceholder | Flag | InputView, string> = {
  gold: 'The Gold schema, with its catalog.',
  silver: 'The Silver schema, with its catalog.',
  work: 'The schema where loads keep what they remember.',
  silver_catalog: 'The catalog of Silver.',
  silver_schema: 'The Silver schema, without its catalog.',
  load_time: 'The instant of the run, as text. Every statement sees the same.',
  whole: 'True when every key is recomputed, and not only those that have changed.',
  blind: 'True when it is not known what has come to or left a source.',
  recompute: 'True on the first run, on a full refresh, and after any change to the design.',
  new_logic: 'True when the logic of the table, or of a column that it had, has changed since the last run.',
  full_refresh: 'True when the run was asked for a full refresh of this table.',
  allow_removal: 'True when the run was allowed to remove most or all rows.',
  pinned: "The input's rows, the same for every statement of the run.",
  added: 'The rows that have come to the input since the last run.',
  removed: 'The rows that have left the input since the last run.',
  corrected: 'The rows of the input that an UPDATE has replaced since the last run.',
  purged: 'The rows that have left the input since the last run, and not by an UPDATE.',
  changed: 'The rows that have come to the input or left it since the last run.',
  arrived: 'The rows that have come to the input, each with `__row`, itself as a struct, and `__wave`, its order.',
  lost: 'True unless it is known that no row has left the input since the last run.',
  remapped: 'True when the logic has changed, and no row has left the input since the last run.',
};

const HELP = new Map<string, string>([
  ...Object.entries(DIRECTIVES).map(([name, help]) => [`@${name}`, help] as const),
  ...Object.entries(PLACEHOLDERS).map(([name, help]) => [`\${${name}`, help] as const),
]);

/** What the directive or placeholder at this offset of the line means, and where it stands. */
export function helpAt(line: string, offset: number) {
  const words = /^\s*--\s*@/.test(line) ? /(@\w+)/g : /(\$\{\w+)[\w.]*\}/g;
  const found = [...line.matchAll(words)].find(({ index, 0: text }) => offset >= index && offset < index + text.length);
  const help = found && HELP.get(found[1] ?? '');
  return help ? { help, start: found.index, end: found.index + found[0].length } : undefined;
}
