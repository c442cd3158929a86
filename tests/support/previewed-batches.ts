import { naturalKey } from '../../src/core/model/questions';
import { surrogateOf } from '../../src/core/spec';
import { id } from '../../src/core/sql';
import { openNodeSession } from '../../src/platform/node/session';
import { errorsAmong, previewed } from './previewed';

const everyRow = ({ name, columns }) =>
  `SELECT ${columns.map((column) => `CAST(${id(column.name).text} AS STRING)`).join(', ')} FROM \${gold}.${id(name).text}`;

/** Delta chooses identity values freely, so each is replaced by the business key of the row that it stands for. */
function withoutIdentities(model, tables) {
  for (const parent of model.tables.filter((table) => surrogateOf(table)?.kind === 'identity')) {
    const key = surrogateOf(parent).column.name;
    const meanings = new Map(
      tables[parent.name]?.map((row) => [
        row[key],
        naturalKey(parent)
          .map((name) => row[name])
          .join(),
      ]),
    );
    for (const table of model.tables) {
      const pointing = table.foreignKeys.filter((each) => each.table === parent.name).flatMap((each) => each.columns);
      for (const row of tables[table.name] ?? []) {
        for (const name of table === parent ? [key] : pointing) row[name] = row[name] && `${meanings.get(row[name])}`;
      }
    }
  }
  return tables;
}

/** By table, as sorted lines of text. `rowsOf` answers a query. */
export async function readTables(model, rowsOf) {
  const tables = {};
  for (const table of model.tables) {
    const rows = await rowsOf(everyRow(table));
    tables[table.name] = rows.map((row) =>
      Object.fromEntries(table.columns.map(({ name }, index) => [name, row[index]])),
    );
  }
  const entries = Object.entries(withoutIdentities(model, tables));
  return Object.fromEntries(entries.map(([name, rows]) => [name, rows.map((row) => JSON.stringify(row)).sort()]));
}

async function previewOn(session, files) {
  const batches = [];
  const afterBatch = async ({ batch, failed, loads }, model) => {
    const tables = await readTables(
      model,
      async (query) => (await session.execute(query.replace('${gold}', 'gold'))).rows,
    );
    batches.push({
      ...batch,
      failed,
      loaded: loads.filter(({ status }) => status !== 'external').map(({ table }) => table),
      tables,
    });
  };
  const { model, samples, run, problems } = await previewed(session, files, { afterBatch });
  const sources = new Map([
    ...model.sources.map(({ name, columns }) => [name, columns]),
    ...samples.batches.flatMap((batch) => [...batch.sources].map(([name, { columns }]) => [name, columns])),
  ]);
  return { batches, plans: run.plans, sources, errors: errorsAmong(problems) };
}

const opened = openNodeSession();
let last = Promise.resolve();

/** Each batch, with the tables that it loaded and what all of them held afterwards. Tests take turns on one DuckDB. */
export function previewedBatches(files) {
  last = last.catch(() => undefined).then(async () => previewOn(await opened, files));
  return last;
}
