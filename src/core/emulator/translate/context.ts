import { type Expr, type Query, refuse, type TypedName } from '../../sql';
import type { Catalog, Entry } from '../catalog';
import { quoteName } from '../duck-types';
import { type CommonTable, withCommonTables } from './common-tables';
import type { BindingScope } from './scope';
import { SITE, type Value } from './value';

/** A DuckDB query, whose columns are named by `storedNames`. */
export interface Translated {
  readonly sql: string;
  readonly columns: readonly (TypedName & Pick<Value, 'padding'>)[];
  /** Set when it is known to have no rows. */
  readonly isEmpty?: boolean;
}

/** A part of a statement, or of a view that it reads, that can raise an error while it runs. */
export interface Site {
  readonly at: number;
  readonly view?: Entry;
}

export interface TranslationSettings {
  readonly catalog: Catalog;
  /** SQL for the current time. */
  readonly now: string;
  /** Set when the SQL is for a script: views are then DuckDB's own, and `${name}` is a DuckDB variable. */
  readonly script?: boolean;
  /** The id of a table that the statement creates. Without one, the table keeps no history. */
  readonly tableId?: string;
}

const MAX_SQL_LENGTH = 4_000_000;

/** What the parts of one statement share. */
export class Context {
  readonly sites: Site[] = [];
  /** The views that the statement reads, in the order in which they must be defined. */
  readonly views = new Map<Entry, CommonTable & { readonly read: Translated }>();
  /** Every table and view that the statement names, through its views too. */
  readonly read = new Set<Entry>();
  /** The views being translated, the innermost last. */
  readonly openViews: Entry[] = [];
  private readonly names = new Map<string, number>();

  constructor(
    readonly settings: TranslationSettings,
    readonly query: (query: Query, scope: BindingScope) => Translated,
    readonly expression: (expr: Expr, scope: BindingScope) => Value,
  ) {}

  /** A DuckDB name that nothing else in the statement has. */
  unique(wanted: string): string {
    const name = wanted.toLowerCase().replace(/[^a-z0-9]+/g, '_');
    const count = (this.names.get(name) ?? 0) + 1;
    this.names.set(name, count);
    return quoteName(`${name}#${count}`);
  }

  /** Ties the errors in `sql` that have no place yet to the offset `at`. */
  located(sql: string, at: number): string {
    if (sql.length > MAX_SQL_LENGTH) refuse('a statement this large', at);
    if (this.settings.script || !sql.includes(SITE)) return sql;
    return sql.replaceAll(SITE, `@@${this.sites.push({ at, view: this.openViews.at(-1) }) - 1}`);
  }

  /** A script is read by people, so it keeps each WITH. */
  defining(tables: readonly CommonTable[], sql: string): string {
    return withCommonTables(tables, sql, !this.settings.script);
  }

  /** A whole query, with the views that it reads. */
  complete(sql: string): string {
    return this.defining([...this.views.values()], sql).replaceAll(SITE, '');
  }
}
