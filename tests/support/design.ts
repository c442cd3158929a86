import { printYaml } from '../../src/core/project/print-yaml';
import { readProject } from '../../src/core/project/read-project';

/** Lines of text without the indentation that they have in a test. */
export const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim());

/** `id INT!` is NOT NULL, `total INT = sum(x)` has logic, and an object is taken as it is. */
export const columns = (...specs) =>
  specs.map((spec) => {
    if (typeof spec !== 'string') return spec;
    const [, name, type, required, logic] = /^(\S+) (.+?)(!?)(?: = (.+))?$/s.exec(spec.trim());
    return {
      name,
      type,
      ...(required && { nullable: false }),
      ...(logic && { lineage: { transformation_logic: logic } }),
    };
  });

/** `specs` are those of `columns`, as a list or as one text such as `id INT!, city STRING`. `lineage` is by column. */
export function table(name, specs, { key, business, references, lineage = {}, ...rest } = {}) {
  const foreignKey = ([column, parent]) => ({ columns: [column], references: parent });
  return {
    table_name: name,
    ...(key && { primary_key: { columns: key.split(', ') } }),
    ...(business && { business_key: { columns: business.split(', ') } }),
    ...(references && { foreign_keys: Object.entries(references).map(foreignKey) }),
    ...rest,
    columns: columns(...(typeof specs === 'string' ? specs.split(/,\s+/) : specs)).map((column) => {
      const own = lineage[column.name];
      return own ? { ...column, lineage: typeof own === 'string' ? { transformation_logic: own } : own } : column;
    }),
  };
}

export const HISTORY = 'effective_from TIMESTAMP!, effective_to TIMESTAMP, is_current BOOLEAN!';
export const AUDIT = 'record_created_timestamp TIMESTAMP, record_updated_timestamp TIMESTAMP';

/** A project's files: tables, then any others by path. Objects are printed as YAML. */
export const design = (tables, others = {}) =>
  new Map([
    ...tables.map((each, index) => [
      `yaml/test/${/^\w+$/.test(each.table_name) ? each.table_name : index}.yaml`,
      printYaml(each),
    ]),
    ...Object.entries(others).map(([path, content]) => [
      path,
      typeof content === 'string' || content instanceof Uint8Array ? content : printYaml(content),
    ]),
  ]);

/** The files of a scenario. Each batch gives, under `silver`, the CSV text of the sources that it has. */
export function filesOf({ tables, batches = [], files = {} }) {
  const samples = batches.flatMap(({ silver = {} }, index) =>
    Object.entries(silver).map(([name, text]) => [`samples/${name}/${index + 1}.csv`, `${lines(text).join('\n')}\n`]),
  );
  return design(tables, { ...Object.fromEntries(samples), ...files });
}

export const modelOf = (design) => readProject(filesOf(design)).model;
