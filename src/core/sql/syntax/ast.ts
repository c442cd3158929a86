import type { SparkType } from '../../model';
import type { Token } from './tokenize';
import type { Type } from './types';

/** `at` is an offset in the statement. */
interface Located {
  readonly at: number;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Located {
  readonly kind: 'name';
  readonly parts: readonly string[];
  /** One for each part, in a name that was read from text. */
  readonly tokens?: readonly Token[];
  /** Set when it means a parameter of a lambda, and no column. */
  readonly isParameter?: boolean;
}

export interface Star extends Located {
  readonly kind: 'star';
  readonly qualifier: readonly string[];
  readonly except: readonly Name[];
}

/** A function, or an operator under its symbol. The name is in lower case. */
export interface Call extends Located {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expr[];
  /** From its name to its closing bracket, when it was written as a call. */
  readonly span?: Span;
  readonly distinct?: boolean;
  readonly ignoreNulls?: boolean;
  readonly filter?: Expr;
  readonly withinGroup?: readonly SortKey[];
  readonly over?: WindowClause;
}

export interface Cast extends Located {
  readonly kind: 'cast';
  readonly operand: Expr;
  readonly type: Type;
  readonly lenient: boolean;
  /** The operand's and the type's. */
  readonly spans?: readonly [Span, Span];
}

export type Expr =
  | Name
  | Star
  | Call
  | Cast
  | (Located &
      (
        | { readonly kind: 'number'; readonly text: string }
        | { readonly kind: 'variable'; readonly name: string }
        | { readonly kind: 'literal'; readonly type: Type; readonly value: string | null; readonly span?: Span }
        | { readonly kind: 'field'; readonly operand: Expr; readonly name: string }
        | { readonly kind: 'alias'; readonly operand: Expr; readonly names: readonly string[] }
        | { readonly kind: 'lambda'; readonly parameters: readonly string[]; readonly body: Expr }
        | { readonly kind: 'scalar' | 'exists'; readonly query: Query }
        | { readonly kind: 'in'; readonly operand: Expr; readonly query: Query }
      ));

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface FrameBound {
  readonly side: 'PRECEDING' | 'FOLLOWING' | 'CURRENT ROW';
  /** Unbounded when absent. */
  readonly offset?: Expr;
}

export interface WindowClause {
  readonly base?: string;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: { readonly unit: 'ROWS' | 'RANGE'; readonly start: FrameBound; readonly end: FrameBound };
}

export interface Alias {
  readonly name?: string;
  readonly columns: readonly string[];
}

export interface Join extends Located {
  readonly kind: 'join';
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL' | 'SEMI' | 'ANTI';
  readonly left: From;
  readonly right: From;
  readonly on?: Expr;
  readonly using?: readonly string[] | 'natural';
}

export interface PivotClause extends Located {
  readonly kind: 'pivot';
  readonly input: From;
  readonly aggregates: readonly Expr[];
  readonly column: Expr;
  readonly values: readonly Expr[];
  readonly alias: Alias;
}

export interface Unpivot extends Located {
  readonly kind: 'unpivot';
  readonly input: From;
  readonly keepsNulls: boolean;
  readonly valueNames: readonly string[];
  readonly labelName: string;
  readonly columns: readonly Expr[];
  readonly alias: Alias;
}

export interface TableName extends Located {
  readonly kind: 'table';
  /** A part may be a variable, such as `${silver}`. */
  readonly parts: readonly string[];
  readonly span: Span;
  readonly alias: Alias;
  /** Set when a common table of that name hides any real one. */
  readonly isCommon?: boolean;
  /** The version or the time after AS OF. */
  readonly asOf?: Expr;
}

export type From =
  | Join
  | PivotClause
  | Unpivot
  | TableName
  | (Located & { readonly alias: Alias } & (
        | { readonly kind: 'subquery'; readonly query: Query; readonly lateral: boolean }
        | { readonly kind: 'function'; readonly call: Call }
        | { readonly kind: 'sample'; readonly input: From; readonly repeatable: boolean }
      ));

export interface Grouping {
  readonly keys: readonly Expr[] | 'all';
  /** Set by ROLLUP, CUBE and GROUPING SETS. Each set is grouped together with `keys`. */
  readonly sets?: readonly (readonly Expr[])[];
  /** With `sets`, every key in the order written, which is that of the bits of `grouping_id`. */
  readonly listed?: readonly Expr[];
}

export interface Select {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly items: readonly Expr[];
  /** For each item that was written, its expression, and its alias if it has one. */
  readonly spans: readonly (readonly [Span, Span?])[];
  readonly from?: From;
  readonly where?: Expr;
  readonly groupBy?: Grouping;
  readonly having?: Expr;
  readonly qualify?: Expr;
  readonly windows: ReadonlyMap<string, WindowClause>;
}

export interface SetOperation {
  readonly kind: 'set';
  readonly operator: string;
  readonly left: Query;
  readonly right: Query;
}

export interface Query extends Located {
  readonly kind: 'query';
  readonly recursive?: boolean;
  readonly with?: readonly { readonly alias: Alias; readonly query: Query }[];
  readonly body:
    | Select
    | SetOperation
    | { readonly kind: 'values'; readonly rows: readonly (readonly Expr[])[] }
    | { readonly kind: 'nested'; readonly query: Query };
  readonly orderBy?: readonly SortKey[];
  readonly limit?: Expr;
  readonly offset?: Expr;
}

export interface ColumnDefinition extends Located {
  readonly name: string;
  /** Undefined for a type that the preview does not know, which refuses the statement. */
  readonly declared?: SparkType;
  readonly typeSpan: Span;
  readonly notNull: boolean;
  readonly identity?: { readonly always: boolean; readonly start: string; readonly step: string };
  readonly comment?: string;
}

export interface KeyDefinition extends Located {
  readonly columns: readonly string[];
  /** Of a foreign key. With no columns, it points at the parent's primary key. */
  readonly parent?: { readonly table: string; readonly columns: readonly string[] };
  /** Whether it has no option such as RELY. */
  readonly isPlain: boolean;
}

export interface TableOptions {
  readonly comment?: string;
  readonly layout?: Located &
    (
      | { readonly kind: 'auto' | 'none' }
      | { readonly kind: 'partitioned' | 'clustered'; readonly columns: readonly string[] }
    );
  readonly properties: ReadonlyMap<string, string>;
}

export interface Assignment {
  readonly column: Name;
  readonly value: Expr;
}

export interface MergeClause extends Located {
  readonly when: 'MATCHED' | 'NOT MATCHED' | 'NOT MATCHED BY SOURCE';
  readonly condition?: Expr;
  readonly action: 'UPDATE' | 'DELETE' | 'INSERT';
  readonly assignments: readonly Assignment[] | 'star';
}

interface Creation {
  readonly name: Name;
  readonly replace: boolean;
  readonly ifMissing: boolean;
}

interface Write {
  readonly table: Name;
  readonly alias?: string;
}

export type Statement =
  | Query
  | ({
      readonly kind: 'create table';
      readonly columns: readonly ColumnDefinition[];
      readonly keys: readonly KeyDefinition[];
      readonly query?: Query;
    } & Creation &
      TableOptions)
  | ({
      readonly kind: 'create view';
      readonly temporary: boolean;
      readonly columns: readonly string[];
      readonly query: Query;
    } & Creation)
  | { readonly kind: 'drop'; readonly name: Name; readonly view: boolean; readonly ifPresent: boolean }
  | ({
      readonly kind: 'insert';
      readonly columns?: readonly Name[] | 'by name';
      readonly replace?: Expr | 'all';
      readonly query: Query;
    } & Write)
  | ({ readonly kind: 'update'; readonly assignments: readonly Assignment[]; readonly where?: Expr } & Write)
  | ({ readonly kind: 'delete'; readonly where?: Expr } & Write)
  | ({
      readonly kind: 'merge';
      readonly source: From;
      readonly on: Expr;
      readonly clauses: readonly MergeClause[];
    } & Write)
  /** Changes comments, properties, unenforced keys or file layout, and no row. A property that it unsets is empty. */
  | { readonly kind: 'housekeeping'; readonly table?: Name; readonly properties?: TableOptions['properties'] };

export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export const call = (name: string, args: readonly Expr[], at = args[0]?.at ?? 0): Call => ({
  kind: 'call',
  name,
  args,
  at,
});

export const unaliased = (expr: Expr) => (expr.kind === 'alias' ? expr.operand : expr);

export function selectAll(from: From): Query {
  const items: Expr[] = [{ kind: 'star', qualifier: [], except: [], at: from.at }];
  const body: Select = { kind: 'select', distinct: false, items, spans: [], from, windows: new Map() };
  return { kind: 'query', body, at: from.at };
}
