import { parsePython, Unreadable } from '../pyspark/python';
import { SqlWriter } from '../pyspark/to-sql';
import { cached } from '../syntax/parse';
import { looksLikeSql } from './prose';

export type Logic =
  | { readonly kind: 'sql'; readonly sql: string }
  | { readonly kind: 'prose' }
  | { readonly kind: 'unsupported'; readonly reason: string };

const MAX_PYSPARK_LENGTH = 20_000;
const STRINGS = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/gs;
/** What no SQL expression has: `col(`, `F.sum(`, `spark_sum(`, `countDistinct(`, a method, or `df['x']`. */
const ONLY_PYSPARK =
  /\b(col|column|lit|expr|when|spark_\w+|(count|sum)(D|_d)istinct)\(|\b(F|f|sf|functions)\.\w+\(|[)\]]\s*\.\w+\(|\.(is[A-Z]\w+|isin|cast|alias)\(|\bdf\[/;
const STARTS_AS_CODE = /^(not )?([\w.]+[([]|[\w.]+\s*[-+*/%=!<>&|]|[(~'"+-])/;

function fromPySpark(text: string): Logic | undefined {
  const code = text.replace(STRINGS, "''");
  const isSurely = STARTS_AS_CODE.test(code) && ONLY_PYSPARK.test(code);
  try {
    const writer = new SqlWriter();
    const sql = writer.value(parsePython(text)).text;
    // `avg('fare')` is valid SQL too, but nobody means the average of a word.
    const { namedColumns } = writer;
    const namesColumns =
      namedColumns.length > 0 && namedColumns.every((name) => /^(\*|[\p{L}_][\p{L}\p{N}_.]*)$/u.test(name));
    return isSurely || (namesColumns && !/\w\.[a-z_]\w*(?![\w(])/i.test(code)) ? { kind: 'sql', sql } : undefined;
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof RangeError)) throw error;
    return isSurely
      ? { kind: 'unsupported', reason: error instanceof Unreadable ? error.message : 'it is too long.' }
      : undefined;
  }
}

/** Reads `transformation_logic`, which is a PySpark column expression, a Spark SQL expression or a sentence. */
export const readLogic = cached((given): Logic => {
  const text = given.trim();
  const python = text.length <= MAX_PYSPARK_LENGTH && /[([]/.test(text) ? fromPySpark(text) : undefined;
  return python ?? (looksLikeSql(text) ? { kind: 'sql', sql: text } : { kind: 'prose' });
});
