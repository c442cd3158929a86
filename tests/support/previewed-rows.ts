import { tableRows } from '../../src/core/preview/read-table';
import { runScenario } from '../../src/core/preview/scenarios/run-scenario';
import { scenarioFiles } from '../../src/core/preview/scenarios/scenario-paths';
import { readProject } from '../../src/core/project/read-project';
import { errorsAmong, previewed } from './previewed';
import { session } from './session';

/** By table, its rows after the last batch as sorted lines, in which NULL is empty. Throws on any error. */
export async function previewedRows(files) {
  const { model, problems } = await previewed(session, files);
  const errors = errorsAmong(problems);
  if (errors.length > 0) throw new Error(errors.map(({ at, message }) => `${at.file}: ${message}`).join('\n'));
  const tables = {};
  for (const table of model.tables)
    tables[table.name] = (await tableRows(session, table)).rows.map((row) => row.join(',')).sort();
  return tables;
}

export async function scenarioMismatches(files) {
  const { model } = readProject(files);
  const found = [];
  for (const file of scenarioFiles(files)) found.push(...(await runScenario(session, model, files, file)).mismatches);
  return found;
}
