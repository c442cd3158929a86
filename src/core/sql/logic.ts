import { looksLikeSql } from './text/prose';

export type Logic =
  | { readonly kind: 'sql'; readonly sql: string }
  | { readonly kind: 'prose' }
  | { readonly kind: 'unsupported'; readonly reason: string };

/** Reads `transformation_logic`, which is a PySpark column expression, a Spark SQL expression or a sentence. */
export function readLogic(text: string): Logic {
  return looksLikeSql(text) ? { kind: 'sql', sql: text.trim() } : { kind: 'prose' };
}
