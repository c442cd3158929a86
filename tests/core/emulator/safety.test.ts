import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { ScriptTranslator } from '../../../src/core/emulator';
import {
  id,
  literal,
  queryFacts,
  queryReads,
  readLogic,
  renameIdentifier,
  SqlError,
  scan,
  syntaxFault,
  tableReferences,
} from '../../../src/core/sql';
import { openNodeEngine } from '../../../src/platform/node/session';
import { failure, run, session } from '../../support/sql';
import { PARSED, UNPARSED } from '../sql/syntax-cases';
import { RECORDED } from './answers';

const SEED = 20_250_101;

const folder = mkdtempSync(join(tmpdir(), 'starsmith-sql-'));
const file = join(folder, 'private.csv');
writeFileSync(file, 'name\nAda\n');

let requests = 0;
const server = createServer((_, response) => response.end(`name\n${++requests}\n`));
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const address = `http://127.0.0.1:${server.address().port}`;

afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

const REACHING_OUT = [
  `SELECT * FROM read_csv('${file}')`,
  `SELECT * FROM read_text('${file}')`,
  `SELECT * FROM '${file}'`,
  `SELECT * FROM glob('${folder}/*')`,
  `SELECT * FROM read_csv('${address}/rows.csv')`,
  `COPY (SELECT 1) TO '${join(folder, 'out.csv')}'`,
  `ATTACH '${join(folder, 'out.db')}'`,
  `LOAD '${address}/some.duckdb_extension'`,
  'SET enable_external_access = true',
];

function expectUntouched() {
  expect(requests).toBe(0);
  expect(readdirSync(folder)).toEqual(['private.csv']);
}

test('a session refuses files, addresses, extensions and settings', async () => {
  const sparkWays = [
    `SELECT * FROM csv.\`${file}\``,
    `CREATE TABLE t USING csv OPTIONS (path '${file}')`,
    `INSERT OVERWRITE DIRECTORY '${folder}' SELECT 1`,
    "SELECT java_method('java.lang.Math', 'abs', 1)",
    'SELECT 1; SELECT 2',
  ];
  for (const sql of [...REACHING_OUT, ...sparkWays]) expect(await failure(sql), sql).toBeInstanceOf(SqlError);
  expectUntouched();
});

test('so does the engine beneath it', async () => {
  const engine = await openNodeEngine();
  for (const sql of REACHING_OUT) expect(() => engine.query(sql), sql).toThrow(/disabled|locked/);
  expectUntouched();
});

const awkward = fc.string({
  minLength: 1,
  unit: fc.constantFrom(...'\'"`\\;-/*$&{}()[],.@é😀a \n\r\0\x01', '@@0', '{}'),
});

test('any text stays text, as a value and as a name', async () => {
  const keeps = fc.asyncProperty(awkward, awkward, async (name, value) => {
    const [column, text] = [id(name).text, literal(value).text];
    await session.reset();
    await run(`CREATE TABLE ${column} (${column} STRING)`, `INSERT INTO ${column} VALUES (${text})`);
    const nested = `from_json(to_json(struct(${column} AS v)), 'v STRING').v`;
    const { columns, rows } = await session.execute(
      `SELECT ${column}, struct(${column}).${column}, ${nested} FROM ${column}`,
    );
    expect([columns[0].name, rows]).toEqual([name, [[value, value, value]]]);
    expect((await failure(`SELECT raise_error(${text})`)).message).toBe(
      `[USER_RAISED_EXCEPTION] ${value.replaceAll('\0', '\\0')}`,
    );
  });
  await fc.assert(keeps, { seed: SEED, numRuns: 60 });
});

/** One of the texts with a few of its words dropped, doubled, or taken from the others. */
function mutated(texts) {
  const wordsOf = (text) => text.match(/\w+|\s+|./gs);
  const word = fc.constantFrom(...new Set(texts.flatMap(wordsOf)), '', '/*', '\\', '${');
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(fc.tuple(fc.nat(), fc.nat(2), word), { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) =>
      edits
        .reduce((words, [at, count, added]) => words.toSpliced(at % (words.length + 1), count, added), wordsOf(text))
        .join(''),
    );
}

const STATEMENTS = [
  'CREATE TABLE u (a BIGINT GENERATED ALWAYS AS IDENTITY (START WITH 1), b MAP<STRING, INT> NOT NULL) USING DELTA',
  'MERGE INTO t USING t AS s ON t.k = s.k WHEN MATCHED AND t.k > 1 THEN UPDATE SET k = 2 WHEN NOT MATCHED THEN INSERT *',
  'INSERT INTO t REPLACE WHERE k = 1 SELECT 1',
  'CREATE OR REPLACE TEMP VIEW v (a) AS SELECT k FROM t',
  'UPDATE t SET k = 1 WHERE k IN (SELECT k FROM t)',
];

test('a damaged statement translates, or gives an error with a place', () => {
  const queries = Object.values(RECORDED).flatMap((cases) => cases.map(({ sql }) => sql));
  const survives = fc.property(fc.oneof(mutated(queries), mutated(queries), mutated(STATEMENTS)), (sql) => {
    const translator = new ScriptTranslator();
    translator.translate('CREATE TABLE t (k INT)');
    try {
      translator.translate(sql);
    } catch (error) {
      if (!(error instanceof SqlError && error.position)) throw error;
    }
  });
  fc.assert(survives, { seed: SEED, numRuns: 10_000 });
});

test('damaged SQL is analysed without a crash', () => {
  const analyses = fc.property(mutated([...PARSED, ...UNPARSED, ...STATEMENTS]), (sql) => {
    for (const { start, end } of [...tableReferences(sql), ...scan(sql).references])
      expect(start < end && end <= sql.length).toBe(true);
    if (queryFacts(sql)) expect(syntaxFault(sql, 'query')).toBeUndefined();
    queryReads(sql, () => undefined, ['a']);
    expect(renameIdentifier(sql, 'absent', 'other')).toBe(sql);
  });
  fc.assert(analyses, { seed: SEED, numRuns: 3000 });
});

test('damaged PySpark is read, or refused, without a crash', () => {
  const logic = [
    "F.sum(when(col('a').isin([1, 2]) & ~col('b'), -col('c') ** 2).otherwise(None)).cast(DecimalType(9, 2))",
    "lag('x', default=0).over(Window.partitionBy('k').orderBy(desc('t')).rowsBetween(-1, Window.currentRow))",
    "transform(split(df['tags'], r'\\s'), lambda x: struct(x.alias('y'), lit(date(2024, 1, 2))))[0].y",
  ];
  const reads = fc.property(mutated(logic), (text) => ['sql', 'prose', 'unsupported'].includes(readLogic(text).kind));
  fc.assert(reads, { seed: SEED, numRuns: 5000 });
});

test.each([
  ['brackets', `SELECT ${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
  ['operators', `SELECT 1${' + 1'.repeat(50_000)}`],
  ['unions', `SELECT 1${' UNION ALL SELECT 1'.repeat(20_000)}`],
  [
    'aliases that double',
    `SELECT id AS a0${Array.from({ length: 60 }, (_, n) => `, a${n} + a${n} AS a${n + 1}`).join('')} FROM range(1)`,
  ],
  ['a cube', `SELECT 1 FROM range(1) GROUP BY CUBE(${Array(40).fill('id')})`],
])('refuses too many %s, and works afterwards', async (_, sql) => {
  expect((await failure(sql)).errorClass).toBe('UNSUPPORTED_IN_PREVIEW');
  expect(await run('SELECT 1')).toEqual([['1']]);
});

test('runs long and deep statements within the limits', async () => {
  expect(await run(`SELECT id${' + 1'.repeat(200)} FROM range(1)`)).toEqual([['200']]);
  expect(await run(`SELECT ${'upper(left('.repeat(20)}'é'${', 5))'.repeat(20)}`)).toEqual([['É']]);
  expect(await run(`SELECT count(*) FROM (SELECT 1${' UNION ALL SELECT 1'.repeat(199)})`)).toEqual([['200']]);
  expect(await run(`SELECT 1 ${'FROM (SELECT 1 '.repeat(90)}${')'.repeat(90)}`)).toEqual([['1']]);
});
