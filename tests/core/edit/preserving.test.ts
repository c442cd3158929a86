import { diffLines } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/core/model/problem';
import { applyTransaction, invert } from '../../../src/core/project/transaction';
import { YamlEditor } from '../../../src/core/project/yaml/yaml-editor';
import { readFolder } from '../../../src/platform/node/read-folder';
import { corpusPath, countsOf, hasCorpus } from '../../support/corpus';
import { editing } from '../../support/editing';

test.each([
  ["a: 'x' # c\n", (y) => y.set(['a'], "it's"), "a: 'it''s' # c\n"],
  ['a: x', (y) => y.set(['b'], 'no'), 'a: x\nb: "no"'],
  ['\uFEFFa: x\r\n', (y) => y.set(['b', 'c'], [1]), '\uFEFFa: x\r\nb:\r\n  c: [1]\r\n'],
  ['a: # c\nb: 1\n', (y) => y.set(['a', 'k'], 1), 'a: # c\n  k: 1\nb: 1\n'],
  ['a: >  # c\n    old\n    text\nb: 1\n', (y) => y.set(['a'], 'new\ntext'), 'a: >  # c\n    new\n\n    text\nb: 1\n'],
  ['a: {t: INT}\n', (y) => y.set(['a', 't'], 'DECIMAL(18,2)'), 'a: {t: "DECIMAL(18,2)"}\n'],
  ["a: ['x', 'y']\n", (y) => y.set(['a'], ['x', 'z', 'y']), "a: ['x', 'z', 'y']\n"],
  ['a:\n- x\n# c\n- y\n', (y) => y.set(['a'], ['y']), 'a:\n# c\n- y\n'],
  ['a:\n  - x # c\nb: 1\n', (y) => y.remove(['a', 0]), 'a: []\nb: 1\n'],
  ['a: [\n  x, # c\n  y\n]\n', (y) => y.remove(['a', 0]), 'a: [\n   # c\n  y\n]\n'],
  ['a:\n  - k: 1\n    j: 2\n', (y) => y.remove(['a', 0, 'k']), 'a:\n  - j: 2\n'],
  [
    'a:\n  - k: 1\n\n  - k: 2\nb: 1\n',
    (y) => y.insert(['a'], 9, { k: 3 }),
    'a:\n  - k: 1\n\n  - k: 2\n\n  - k: 3\nb: 1\n',
  ],
  ['a:\n  # head\n  - x # c\n  - y\n', (y) => y.move(['a'], 0, 1), 'a:\n  # head\n  - y\n  - x # c\n'],
  ['a:\n  # c\n  k: 1\n', (y) => y.remove(['a', 'k']), 'a: {}\n  # c\n'],
  ['a:\n  b: 1\n  # of b\n# the end\n', (y) => y.set(['c'], 2), 'a:\n  b: 1\n  # of b\nc: 2\n# the end\n'],
  ['# only a comment\n', (y) => y.set(['a'], 1), '# only a comment\na: 1\n'],
])('splicing %j', (before, change, after) => {
  const yaml = new YamlEditor('t.yaml', before);
  change(yaml);
  expect(yaml.text).toBe(after);
});

test('a change that an alias would carry elsewhere is refused', () => {
  expect(() => new YamlEditor('t.yaml', 'a: &x {k: 1}\nb: *x\n').set(['a', 'k'], 2)).toThrow('anchor');
});

const STYLES = {
  'yaml/a/dim_block.yaml': `# keep 1
table_name: dim_block # keep 2
steward: {team: "bi"}
description: >
  Folded text
  on two lines.
primary_key:
  columns: ['id']
  composite: false
columns:
  # keep 3
  - name: id
    type: BIGINT

  # keep 4
  - name: label
    type: "STRING"
    lineage:
      silver_column: caption
      transformation_logic: "col('caption')"
# keep 5
`,
  'yaml/a/fact_flow.yaml':
    '---\r\n# keep 6\r\ntable_name: fact_flow\r\nsteward: x\r\nprimary_key: [n]\r\nforeign_keys:\r\n    - {column: id, references_table: c.s.dim_block, references_column: id}\r\ncolumns:\r\n    - {name: n, type: INT}\r\n    # keep 7\r\n    - {name: id, type: BIGINT}\r\n    - {name: m, type: DECIMAL(9,2)}',
  'yaml/b/dim_dumped.yaml':
    '\uFEFFcolumns:\n- is_primary_key: true\n  name: code\n  type: STRING\n# keep 8\n- name: block_id\n  type: BIGINT\n  foreign_key:\n    references: dim_block.id\nsteward:\n- x\ntable_name: dim_dumped\ntable_properties:\n  scd_type: scd1\n',
  'yaml/b/fact_json.yaml':
    '# keep 9\n{\n  "table_name": "fact_json",\n  "steward": 1,\n  "columns": [\n    {"name": "at", "type": "DATE"}\n  ]\n}\n',
};

const awkward = fc.constantFrom(
  'plain',
  'no',
  '007',
  'a: b',
  "it's",
  '"q"',
  'x # y',
  '[a, b]',
  '${x}',
  '{{y}}',
  'two\nlines',
  '`t`',
  'é€😀',
  '- a',
  '*a',
  ' pad ',
);
const columnName = fc.constantFrom('a', 'b', 'Order Date', 'select', 'no', '1st', 'x#y', "o'k", 'é');

const choices = fc.tuple(fc.nat(17), fc.nat(), fc.nat(), awkward, columnName);

/** Picks a table and a column that exist by then. */
function commandFor({ tables }, [kind, n, m, text, name]) {
  const table = tables[n % tables.length];
  const column = table.columns[m % table.columns.length]?.name ?? '';
  const commands = [
    { type: 'renameTable', name: `dim_t${m % 50}` },
    { type: 'updateTable', patch: { description: text, grain: m % 2 ? text : null } },
    { type: 'updateTable', patch: { domain: text } },
    { type: 'setScdType', scdType: m % 3 },
    { type: 'setPattern', pattern: ['junk', 'factless', 'date', 'scd2'][m % 4] },
    { type: 'setPrimaryKey', columns: table.columns.slice(0, m % 3).map((each) => each.name) },
    { type: 'setBusinessKey', columns: [column] },
    { type: 'addColumns', columns: [{ name, type: 'MAP<STRING, INT>', description: text }], index: m % 3 },
    { type: 'renameColumn', column, name, followKeys: true },
    { type: 'updateColumn', column, patch: { type: 'DECIMAL(18,2)', nullable: m % 2 === 0, description: text } },
    { type: 'updateColumn', column, patch: { silverColumn: m % 2 ? name : null, aggregation: 'SUM' } },
    { type: 'moveColumn', column, index: n % 4 },
    { type: 'deleteColumn', column },
    { type: 'addForeignKey', parent: tables[m % tables.length].name },
    { type: 'updateForeignKey', key: 0, role: text, columns: m % 2 ? [column] : undefined },
    { type: 'deleteForeignKey', key: 0 },
    { type: 'setValue', path: ['load', 'checks', 'pre_run'], value: text },
    { type: 'setValue', path: ['load'], value: undefined },
  ];
  return { file: table.file, ...commands[kind] };
}

test('any edits keep comments and unknown keys, and as many undos restore every byte', () => {
  const property = fc.property(fc.array(choices, { minLength: 4, maxLength: 12 }), (chosen) => {
    const project = editing(STYLES);
    const done = chosen.flatMap((choice) => {
      try {
        return project.run(commandFor(project.model(), choice));
      } catch (error) {
        if (error instanceof InputError && !/safely|Mend/.test(error.message)) return [];
        throw error;
      }
    });
    const all = [...project.files().values()].join('\n');
    expect(project.problems()).toEqual([]);
    expect(
      all
        .match(/# keep \d/g)
        .sort()
        .join('')
        .replace(/\D/g, ''),
    ).toBe('123456789');
    expect(all.match(/steward(: \{team: "bi"\}|: x|:\n- x|": 1)/g)).toHaveLength(4);
    expect([...project.files().values()].find((text) => text.includes('keep 6'))).not.toMatch(/[^\r]\n/);
    const undone = done.reduceRight(
      (files, transaction) => applyTransaction(files, invert(transaction)),
      project.files(),
    );
    expect(Object.fromEntries(undone)).toEqual(STYLES);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 150) });
});

test.skipIf(!hasCorpus).each(['gold-yaml-bikeshare', 'gold-yaml-waterworks'])(
  'renaming any column of %s changes only lines with that name, and its lineage',
  async (set) => {
    const { files } = await readFolder(corpusPath(set));
    const opened = editing(files);
    const counts = countsOf(opened.model());
    for (const table of opened.model().tables) {
      for (const { name } of table.columns.slice(0, 12)) {
        const renamed = opened.run({ type: 'renameColumn', file: table.file, column: name, name: 'renamed_here' });
        const lines = renamed.changes
          .flatMap(({ before, after }) => diffLines(before, after))
          .flatMap((part) => (part.added || part.removed ? part.value.trimEnd().split('\n') : []));
        expect(
          lines.filter((line) => !line.includes(name) && !/renamed_here|(lineage|load|columns):\s*$/.test(line)),
        ).toEqual([]);
        const keys = opened
          .model()
          .tables.flatMap((child) => child.foreignKeys.filter((key) => key.table === table.name));
        expect(keys.flatMap((key) => key.references)).not.toContain(name);
        expect(countsOf(opened.model())).toEqual(counts);
        const commands = invert(renamed).changes.map(({ path, after }) => ({
          type: 'writeFile',
          file: path,
          content: after,
        }));
        opened.run({ type: 'batch', label: 'undo', commands });
      }
    }
  },
);

test('a new section is parted by blank lines where its neighbours are', () => {
  const project = editing({ 'yaml/a/t.yaml': 'table_name: t\ndomain: a\n\ncolumns:\n  - {name: id, type: INT}\n' });
  project.run({ type: 'setPrimaryKey', table: 't', columns: ['id'] });
  expect(project.text('t')).toContain('domain: a\n\nprimary_key:\n  columns: [id]\n\ncolumns:');
});
