import type { Sql } from '../sql';
import { cast, parameter, sql } from '../sql';
import type { Step } from './plan';

// What a runner fills in. A bound name becomes a string literal or NULL.

/** Quoted names of schemas, and `load_time` as a string literal. */
export const PLACES = ['gold', 'silver', 'work', 'silver_catalog', 'silver_schema', 'load_time'] as const;

/**
 * TRUE or FALSE, for the whole run.
 * - `whole`: every key is recomputed. Otherwise each input's changes are known and few enough to go by.
 * - `blind`: what has come to or left some Silver input is not known, so its changes are given as none.
 * - `recompute`: this is the first run, a full refresh, or the first after any change to the design. Implies `whole`.
 * - `new_logic`: that change was to the table's logic or to that of a column which it had already.
 * - `full_refresh`, `allow_removal`: the run was asked to.
 */
export const FLAGS = ['whole', 'blind', 'recompute', 'new_logic', 'full_refresh', 'allow_removal'] as const;

export type SchemaPlaceholder = (typeof PLACES)[number];

export type Flag = (typeof FLAGS)[number];

/**
 * For each input, as `${pinned.orders}`. All but the last two are tables or bracketed queries with the input's columns.
 * - `pinned`: its rows, the same for every statement of the run.
 * - `added`, `removed`: those less the rows that the last run saw, and the reverse, copy for copy. The first run has
 *   seen none.
 * - `corrected`, `purged`: the removed rows that an UPDATE replaced, and the others.
 * - `changed`: the added and the removed rows, and perhaps more.
 * - `arrived`: the added rows with `__row`, the row as a struct, and `__wave`, from 1. A wave ends at each version that
 *   a failed run saw.
 * - `lost`: FALSE if no row was removed, else TRUE.
 * - `remapped`: TRUE if the logic is new and no row was removed, so that it sees all that the old logic did.
 */
export const INPUT_VIEWS = [
  'pinned',
  'added',
  'removed',
  'corrected',
  'purged',
  'changed',
  'arrived',
  'lost',
  'remapped',
] as const;

export type InputView = (typeof INPUT_VIEWS)[number];

/** What the step that sums up the staged change binds, for the runner's log. `left` rows go because a source lacks them. */
export const COUNTS = ['inserted', 'updated', 'deleted', 'left'] as const;

export const flag = (name: Flag): Sql => parameter(name);

export const viewOf = (view: InputView, { name }: { readonly name: string }): Sql => parameter(`${view}.${name}`);

export const countOf = (view: InputView, input: { readonly name: string }): Sql =>
  sql`(SELECT count(*) FROM ${viewOf(view, input)} AS counted)`;

export const bound = (name: string, type = 'BIGINT'): Sql => cast(parameter(name), type);

export const placeholdersIn = (text: string): string[] =>
  [...text.matchAll(/\$\{([\w.]+)\}/g)].map(([, name = '']) => name);

/** Replaces each placeholder for which `valueFor` has something. An alias that only repeats the new name is dropped. */
export const fillPlaceholders = (text: string, valueFor: (name: string) => string | undefined): string =>
  text.replace(/\$\{([\w.]+)\}( AS (\w+)\b)?/g, (found, name: string, aliasClause = '', alias?: string) => {
    const value = valueFor(name);
    if (value === undefined) return found;
    const repeats = alias !== undefined && (value === alias || (value.endsWith(`.${alias}`) && !value.endsWith('}')));
    return repeats ? value : value + aliasClause;
  });

/** Whether a step with these conditions is needed. */
export function isNeeded({ when, unless }: Step, valueFor: (name: string) => string | null | undefined): boolean {
  const holds = (name: string) => !/^(0|false|)$/i.test(valueFor(name) ?? '');
  return (when?.some(holds) ?? true) && !(unless !== undefined && holds(unless));
}
