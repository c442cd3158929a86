import { importCommand } from '../../src/core/import/import-command';
import { planImport } from '../../src/core/import/plan-import';
import { loadDdlParser } from '../../src/platform/node/ddl-parser';
import { editing } from '../edit/editing';

/** Imports the files into a project, and gives the project with the plan that made it. */
export async function importing(inputs, { into = {}, accept = () => false, from = undefined } = {}) {
  const project = editing(into);
  const files = inputs instanceof Map ? inputs : new Map(Object.entries(inputs));
  const plan = await planImport({ inputs: files, project: project.files(), from }, loadDdlParser);
  project.run(importCommand(plan.changes, plan.suggestions.filter(accept)));
  return { ...project, plan };
}

/** A table on one line: `name(column TYPE!, ...) pk(...) fk(columns>parent.columns)`, where `!` is NOT NULL. */
export const outline = ({ name, columns, primaryKey, foreignKeys }) =>
  [
    `${name}(${columns.map((column) => `${column.name} ${column.type}${column.nullable ? '' : '!'}`).join(', ')})`,
    ...(primaryKey.length > 0 ? [`pk(${primaryKey})`] : []),
    ...foreignKeys.map((key) => `fk(${key.columns}>${key.table}.${key.references})`),
  ].join(' ');
