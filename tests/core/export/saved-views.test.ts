import { expect, test } from 'vitest';
import { runCommand } from '../../../src/core/edit/run-command';
import { runExport } from '../../../src/core/export';
import { savedView } from '../../../src/core/lint/rules/saved-views';
import { applyTransaction, isDesignFile, readProject, readViews, textOf, writeView } from '../../../src/core/project';

const FILE = 'views/Till.json';
const VIEW = `{
  "name": "Till <b>",
  "description": "1. What a # till sees",
  "owner": "Ada",
  "tables": {
    "DIM_SHOP": {"x":700,"y":-40},
    "fact_sales": {}
  },
  "notes": [
    {"id":"note","x":0,"y":400,"text":"<script>Net</script> of [tax](x)"}
  ]
}
`;
const table = (name, more = '') =>
  `table_name: ${name}\nprimary_key: [id]\ncolumns:\n  - {name: id, type: INT}\n${more}`;
const key = (name) => `  - {name: ${name}_id, type: INT, references: dim_${name}(id)}\n`;

function project(view = VIEW) {
  const files = new Map([
    ['yaml/a/dim_shop.yaml', table('dim_shop')],
    ['yaml/a/dim_day.yaml', table('dim_day')],
    ['yaml/a/fact_sales.yaml', table('fact_sales', key('shop') + key('day'))],
    [FILE, view],
  ]);
  return { files, model: readProject(files).model };
}

const after = ({ files, model }, command) => applyTransaction(files, runCommand(files, model, command)).get(FILE);

test('a view is written as it was read, and travels in a link', () => {
  expect(writeView(readViews(project(`\uFEFF${VIEW.replaceAll('\n', '\r\n')}`).files, textOf).views[0])).toBe(VIEW);
  expect([FILE, 'views/rows/01.json'].filter(isDesignFile)).toEqual([FILE]);
});

test('a view follows a rename and a delete', () => {
  const file = 'yaml/a/dim_shop.yaml';
  expect(after(project(), { type: 'renameTable', file, name: 'dim_store' })).toBe(
    VIEW.replace('DIM_SHOP', 'dim_store'),
  );
  expect(after(project(), { type: 'deleteTable', file })).toBe(VIEW.replace(/.*DIM_SHOP.*\n/, ''));
  const { files, model } = project(VIEW.slice(0, -5));
  expect(runCommand(files, model, { type: 'deleteTable', file }).note).toContain(`${FILE} could not be read`);
});

test.each([
  ['<<<<<<< HEAD\n{}', 'it has a merge conflict'],
  ['', 'it is not valid JSON'],
  ['[]', 'tables must be a map'],
  ['{"name": [], "tables": {}}', 'name must be text'],
  ['{"tables": {"dim_day": {"x": "1", "y": 2}}}', 'dim_day needs the numbers x and y'],
  ['{"tables": {}, "notes": [{"text": "a"}]}', 'a note needs the numbers x and y'],
])('the view %j is reported, and left out of an export', async (text, cause) => {
  const input = project(text);
  const problem = { message: expect.stringContaining(cause), at: { file: FILE } };
  expect(savedView.check(input.model, input.files)).toMatchObject([problem]);
  expect((await runExport('erd', input)).problems).toMatchObject([problem]);
});

test('a table that the design lacks has two fixes', () => {
  const input = project(VIEW.replace('DIM_SHOP', 'dim_shp'));
  const [{ at, fixes }] = savedView.check(input.model, input.files);
  expect(at).toEqual({ file: FILE, path: ['tables', 'dim_shp'] });
  expect(fixes.map(({ command }) => JSON.parse(after(input, command)).tables)).toEqual([
    { dim_shop: { x: 700, y: -40 }, fact_sales: {} },
    { fact_sales: {} },
  ]);
});

test('the ERD of a view has its tables alone, and its texts stay text', async () => {
  const page = (await runExport('erd', project())).files.get('erd/view_Till__b_.md');
  expect(page).toContain('dim_shop |o--o{ fact_sales');
  expect(page).not.toContain('dim_day');
  expect(page).toContain('\n1\\. What a \\# till sees\n');
  expect(page).toContain('## Notes\n\n- \\<script\\>Net\\</script\\> of \\[tax\\](x)\n');
});

test('the dictionary draws a view in its own layout, with its notes', async () => {
  const page = (await runExport('docs', project())).files.get('index.html');
  const section = page.slice(page.indexOf('<h2 id="views">'), page.indexOf('<h2 id="erd">'));
  expect(section).toContain('translate(700 -40)');
  expect(section.match(/translate\(/g)).toHaveLength(2);
  expect(section).toContain('<li>&#60;script&#62;Net');
  expect(page).not.toMatch(/<script|Till <b>/);
});
