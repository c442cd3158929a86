import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../../src/core/api/examples';
import { exported, scratchFolder } from '../../../support/exporting';
import { AWKWARD, BANK, DEPOT, NAME } from './designs';
import { install, obstacle, parsed } from './parser.mjs';
import { readModel } from './reading';

function written(files, context) {
  const folder = scratchFolder(context);
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return join(folder, dirname([...files.keys()].find((path) => path.endsWith('/model.tmdl'))));
}

const whole = (text = '') => [text].flat().join('\n');
const shown = ({ name, description, expression }) => [name, whole(description), whole(expression)];

/** What both readers must agree on. */
const outline = ({ tables, relationships = [] }) => ({
  relationships: relationships.length,
  tables: tables.map((table) => ({
    objects: [table, ...table.columns, ...(table.measures ?? []), ...(table.hierarchies ?? [])].map(shown),
    queries: table.queries ?? table.partitions.map(({ source }) => whole(source.expression)),
  })),
});

// `npm run test:full` sets the variable.
test.runIf(process.env.TMDL_PARSER)("Microsoft's parser reads every example as we do", async (context) => {
  context.skip(obstacle() !== undefined, obstacle());
  install();
  const designs = [AWKWARD, BANK, DEPOT, ...(await Promise.all(exampleNames.map(loadExample)))];
  const exports = await Promise.all(designs.map(async (files) => (await exported('powerbi', files)).files));
  const damaged = new Map([...exports[1]].map(([path, text]) => [path, text.replace(': dateTime', ': date')]));
  const [refused, ...results] = parsed([damaged, ...exports].map((files) => written(files, context)));

  expect(refused.error).toContain('date');
  expect(results.map(({ error }) => error)).toEqual(designs.map(() => undefined));
  for (const [at, { model }] of results.entries()) expect(outline(model)).toEqual(outline(readModel(exports[at])));
  const sources = results[0].model.tables.flatMap(({ columns }) => columns.map(({ sourceColumn }) => sourceColumn));
  expect(sources).toContain(NAME);
});
