import { describe, expect, test } from 'vitest';
import { loadExample } from '../../../src/core/api/examples';
import { compileProject, outlineProject, parseSteps, printSteps, tableSql } from '../../../src/core/compile';
import { findTable } from '../../../src/core/model/questions';
import { locate } from '../../../src/core/project/locate';
import { readProject } from '../../../src/core/project/read-project';
import { filesOf, HISTORY, modelOf, table } from '../../support/design';

const plain = (name, load, rest) =>
  table(name, 'id INT, parent INT', { key: 'id', load: { source: 's', ...load }, ...rest });

const child = (name, parent) =>
  plain(name, { lookups: { parent: { match: { id: 'parent' } } } }, { references: { parent: `${parent}(id)` } });

const versioned = (load, rest) =>
  table('dim_a', `sk STRING!, id INT, city STRING, ${HISTORY}`, {
    key: 'sk',
    business: 'id',
    scd_type: 2,
    load: { source: 's', ...load },
    ...rest,
  });

const compile = (...tables) => compileProject(modelOf({ tables }));

describe('order', () => {
  test('a table loads after those that it needs, and otherwise dimensions come first', () => {
    const { plans } = compile(plain('fact_a'), child('dim_b', 'dim_z'), plain('dim_z'), plain('bridge_c'));
    expect(plans.map((plan) => plan.table)).toEqual(['dim_z', 'dim_b', 'bridge_c', 'fact_a']);
  });

  test('one table brings only what it needs', () => {
    const model = modelOf({ tables: [child('fact_a', 'dim_b'), plain('dim_b'), plain('dim_c')] });
    expect(compileProject(model, { tables: ['FACT_A'] }).plans.map((plan) => plan.table)).toEqual(['dim_b', 'fact_a']);
  });

  test('a cycle is named, and stops only the tables that need it', () => {
    const { plans, problems } = compile(
      child('dim_a', 'dim_b'),
      child('dim_b', 'dim_a'),
      child('fact_c', 'dim_a'),
      plain('dim_d'),
    );
    expect(plans.map((plan) => plan.table)).toEqual(['dim_d']);
    expect(problems.filter(({ rule }) => rule.startsWith('load-')).map(({ message }) => message)).toEqual([
      'These tables each need the next to load first: dim_b → dim_a → dim_b.',
      'These tables each need the next to load first: dim_a → dim_b → dim_a.',
      'fact_c cannot load until dim_a does.',
    ]);
  });
});

describe('a load that cannot be built', () => {
  test.each([
    [versioned({ track: ['town'] }), 'track names town', 'track:'],
    [versioned({ track: ['city'], overwrite: ['city'] }), 'both tracked and overwritten', 'overwrite:'],
    [versioned({ mode: 'append' }), 'mode append cannot close a version', 'scd_type:'],
    [versioned({}, { business: undefined, key: 'id' }), 'primary key would repeat', 'scd_type:'],
    [versioned({ surrogate_key: 'identity' }), 'must be BIGINT', 'type:'],
    [plain('dim_a', { soft_delete: true, snapshot: true }), 'column named is_deleted', 'soft_delete:'],
    [plain('fact_a', { mode: 'replace_where' }), 'needs partition_by', 'mode:'],
    [plain('fact_a', { snapshot: true, incremental: 'change_feed' }), 'Leave out snapshot', 'snapshot:'],
    [plain('fact_a', { pattern: 'periodic_snapshot' }), 'needs a date in its key', 'load:'],
    [plain('fact_a', { delete_when: 'gone' }, { key: undefined }), 'needs a primary key', 'delete_when:'],
    [child('fact_a', 'dim_missing'), 'there is no table dim_missing', 'parent:'],
  ])('case %# gets an error on its line', (design, message, line) => {
    const files = filesOf({ tables: [design] });
    const { plans, problems } = compileProject(readProject(files).model);
    const errors = problems.filter(({ severity }) => severity === 'error');
    expect(plans).toEqual([]);
    expect(outlineProject(readProject(files).model).problems).toEqual(problems);
    expect(errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
    expect(files.get(errors[0].at.file).split('\n')[locate(files, errors[0].at).line - 1]).toContain(line);
  });

  test('a table with a misspelt option is refused, not loaded without it', () => {
    expect(compile(plain('dim_a', { sequence_bye: 'at' }))).toMatchObject({
      plans: [],
      problems: [{ rule: 'load-unreadable' }],
    });
  });

  test('a table whose file stopped parsing is refused', () => {
    const files = filesOf({ tables: [plain('dim_a')] });
    const { model } = readProject(new Map(files).set('yaml/test/dim_a.yaml', '{'), readProject(files));
    expect(compileProject(model)).toMatchObject({ plans: [], problems: [{ rule: 'load-unreadable' }] });
  });
});

describe('a fact over a source that forgets its rows', () => {
  const problems = (columns) =>
    compileProject(
      modelOf({
        tables: [
          versioned({ sequence_by: 'at' }),
          table('fact_b', columns, {
            key: 'n',
            references: { sk: 'dim_a(sk)' },
            load: { source: 'sales', lookups: { sk: { match: { id: 'id' }, as_of: 'sold' } } },
          }),
        ],
        files: { 'sources/sales.yaml': 'kind: batch' },
      }),
    ).problems;

  test('is warned when it keeps too little to follow history', () => {
    expect(problems('n INT, sk STRING, id INT')).toMatchObject([
      { rule: 'lookup-cannot-follow', severity: 'warning', message: expect.stringContaining('Keep sold on fact_b') },
    ]);
  });

  test('is not when it keeps the business key and the time', () => {
    expect(problems('n INT, sk STRING, id INT, sold TIMESTAMP')).toEqual([]);
  });
});

describe('an edited load', () => {
  const original = versioned({ sequence_by: 'at', incremental: { column: 'n' } });
  const model = modelOf({ tables: [original] });
  const base = tableSql(model, model.tables[0]).load;
  const edited = (design, text = base) =>
    compileProject(
      modelOf({
        tables: [design],
        files: { 'sql/dim_a.load.sql': text, 'sql/dim_a.load.base.sql': base.replaceAll('\n', '\r\n') },
      }),
    );

  test('that is the generated text gives the generated plan', () => {
    const [{ steps, inputs, memory, edited: isEdited }] = edited(original).plans;
    expect(compile(original).plans[0]).toMatchObject({ steps, inputs, memory });
    expect(isEdited).toBe(true);
  });

  test('is warned once the design has moved on', () => {
    const { plans, problems } = edited(versioned({ sequence_by: 'changed' }));
    expect(plans).toHaveLength(1);
    expect(problems).toMatchObject([{ rule: 'edited-load-outdated', at: { file: 'sql/dim_a.load.sql' } }]);
  });

  test('cannot use a parameter that nothing sets', () => {
    expect(edited(original, 'SELECT 1;\n\nSELECT\n  ${later};').problems).toMatchObject([
      { rule: 'edited-load', severity: 'error', at: { line: 4 } },
    ]);
  });

  test('keeps what becomes of each query', () => {
    const { steps } = compile(versioned({ sequence_by: 'at', late: 'ignore', snapshot: true })).plans[0];
    expect(parseSteps(printSteps(steps)).map(({ step }) => step)).toEqual(steps);
  });
});

test.each([
  [{}, []],
  [{ sequence_by: 'at' }, ['dim_a__events']],
  [{ sequence_by: 'at', late: 'ignore' }, ['dim_a__state']],
  [{ mode: 'invoke' }, []],
])('SCD2 of deliveries with %j remembers %j', (load, names) => {
  const model = modelOf({ tables: [versioned(load)], files: { 'sources/s.yaml': 'kind: batch' } });
  expect(compileProject(model).plans[0].memory.map(({ name }) => name)).toEqual(names);
});

test.each([
  ['dim_customer', 80, 213],
  ['fact_sales', 50, 271],
])('the SQL of %s in retail is short enough to review', async (name, definitionLines, loadLines) => {
  const { model } = readProject(await loadExample('retail'));
  const { definition, load } = tableSql(model, findTable(model, name));
  const linesOf = (text) => text.trimEnd().split('\n');
  expect(linesOf(definition).length).toBeLessThanOrEqual(definitionLines);
  expect(linesOf(load).length).toBeLessThanOrEqual(loadLines);
  expect(linesOf(definition + load).filter((line) => line.length > 120)).toEqual([]);
});

test.each([
  ['info', {}],
  ['warning', { transformation_logic: 'Join dim_b on id, open shops only' }],
  ['error', { transformation_logic: 'upper(b_id)' }],
])('a lookup that only the lineage implies is reported at the level %s', (severity, logic) => {
  const lineage = { transformation: 'LOOKUP', silver_table: 's', silver_column: 'b_id', ...logic };
  const fact = plain('fact_a', {}, { references: { parent: 'dim_b(id)' } });
  fact.columns[1].lineage = lineage;
  expect(compile(fact, plain('dim_b')).problems[0]).toMatchObject({ rule: 'lookup-implied', severity });
});

test.each([
  [
    'tags MAP<STRING,INT>',
    { key: 'tags' },
    'The key of fact_a names tags, but values of MAP<STRING,INT> cannot be compared.',
  ],
  [
    'id INT, record_created_timestamp INT',
    { key: 'id' },
    'The load sets record_created_timestamp to its own time, which INT cannot hold.',
  ],
])('a table of %s is refused before it can fail', (columns, options, message) => {
  const { problems } = compileProject(
    modelOf({ tables: [table('fact_a', columns, { ...options, load: { source: 'a' } })] }),
  );
  expect(problems.filter(({ severity }) => severity === 'error').map((each) => each.message)).toEqual([message]);
});
