import { compileProject } from '../../src/core/compile';
import { tableRows } from '../../src/core/preview/read-table';
import { readProject } from '../../src/core/project/read-project';
import { design } from './design';
import { previewed } from './previewed';
import { session } from './session';

/** Each part is a table, or some files by path. */
const filesOf = (parts) =>
  new Map(
    parts.flatMap((part) => [
      ...(part.table_name ? design([part]) : part instanceof Map ? part : Object.entries(part)),
    ]),
  );

/** A batch is a list of CSV lines. With types in the header, as in `id INT, at DATE`, the source is declared. */
export function source(name, header, batches, kind) {
  const columns = header.split(', ').map((text) => ({ name: text.split(' ')[0], type: text.split(' ')[1] }));
  const head = columns.map((column) => column.name).join(',');
  const samples = batches.flatMap((rows, index) =>
    rows ? [[`samples/${name}/0${index + 1}.csv`, `${[head, ...rows].join('\n')}\n`]] : [],
  );
  const declared = columns[0].type ? [[`sources/${name}.yaml`, JSON.stringify({ name, kind, columns })]] : [];
  return Object.fromEntries([...declared, ...samples]);
}

const line = (row) => row.map((cell) => (cell ?? '').replace(' 00:00:00', '')).join(',');

/** Loads the samples on DuckDB. Rows come back as lines, in which NULL is empty and midnight is left out. */
export async function preview(...parts) {
  const history = [];
  const afterBatch = async (_, model) => {
    const tables = {};
    const existing = session.relations().filter(({ schema }) => schema === 'gold');
    for (const each of model.tables.filter(({ name }) => existing.some((relation) => relation.name === name))) {
      tables[each.name] = (await tableRows(session, each)).rows;
    }
    history.push(tables);
  };
  const { run, problems } = await previewed(session, filesOf(parts), { afterBatch });
  const messages = (severity) => problems.filter((each) => each.severity === severity).map(({ message }) => message);
  const cells = (name, batch = history.length) => history[batch - 1]?.[name];
  return {
    cells,
    rows: (name, batch) => cells(name, batch)?.map(line) ?? messages('error'),
    query: async (sql) => (await session.execute(sql)).rows.map(line),
    statuses: run.batches.map(({ loads }) => loads.at(-1)?.status),
    errors: messages('error'),
    warnings: messages('warning'),
  };
}

/** Each problem that compiling finds, as `severity rule path`. */
export function problemsOf(...parts) {
  const { model, problems } = readProject(filesOf(parts));
  return [...problems, ...compileProject(model).problems].map(
    ({ severity, rule, at }) => `${severity} ${rule} ${at.path?.join('.')}`,
  );
}
