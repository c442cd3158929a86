import type { Column } from '../../model';
import type { JoinPath } from '../../semantic';
import { charLength } from '../../sql';
import type { DataType, Fields } from './columns';
import { namespace, title } from './names';
import { type AddedColumn, field } from './power-query';

// A relationship joins one column to one column, so the query of each side puts a key's parts into one text.

type End = 'from' | 'to';

/** Each gives null for null, and never a `|`. Text becomes hexadecimal, as Power BI ignores case and trailing spaces. */
const SPELLINGS: Readonly<Record<Exclude<DataType, 'double'>, (value: string) => string>> = {
  string: (value) => `Binary.ToText(Text.ToBinary(${value}), BinaryEncoding.Hex)`,
  boolean: (value) => `Text.From(${value})`,
  int64: (value) => `Number.ToText(${value}, "F0", "en-US")`,
  decimal: (value) => `Number.ToText(${value}, "F4", "en-US")`,
  dateTime: (value) => `DateTime.ToText(DateTime.From(${value}), "yyyyMMddHHmmssffffff", "en-US")`,
};

const isPadded = ({ type }: Column) => charLength(type) !== undefined;

/** A NULL part must find no row, and the key that is found may not be blank. So each side has its own word for it. */
const NULLS = { from: 'none', to: 'null' };

function formulaOf(pairs: JoinPath['on'], end: End, fields: Fields): string {
  const parts = pairs.map((pair) => {
    const dataType = fields.get(pair[end])?.dataType;
    if (!dataType || dataType === 'double') throw new Error(`${pair[end].name} cannot be a part of a key.`);
    // Spark compares two CHARs of different lengths without their padding.
    const value =
      isPadded(pair.from) && isPadded(pair.to) ? `Text.TrimEnd(${field(pair[end])}, " ")` : field(pair[end]);
    return `(${SPELLINGS[dataType](value)} ?? "${NULLS[end]}")`;
  });
  return parts.join(' & "|" & ');
}

/** The name of the column on one end of a path. A combined key is added to the table, unless it has that one. */
export function endColumn(table: { fields: Fields; combinedKeys: AddedColumn[] }, path: JoinPath, end: End): string {
  const { fields, combinedKeys } = table;
  const place = (column: Column) => path.table.columns.indexOf(column);
  const pairs = path.on.toSorted((a, b) => place(a.to) - place(b.to));
  const names = pairs.map((pair) => fields.get(pair[end])?.name).join(' + ');
  if (pairs.length === 1) return names;
  const formula = formulaOf(pairs, end, fields);
  const known = combinedKeys.find((key) => key.formula === formula);
  if (known) return known.name;
  const taken = [...fields.keys(), ...fields.values(), ...combinedKeys].map(({ name }) => name);
  const name = namespace(taken)(title(names));
  combinedKeys.push({ name, formula });
  return name;
}
