import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { splitDelimited } from '../../../../src/core/data/formats/delimited';
import { hasCorpus, sharedCases, sharedPath } from '../../../support/corpus';
import { table } from '../../../support/design';
import { preview } from '../../../support/previewing';

/** Fabricks' own test data, which lies beside the corpus. */
const CASES = 'scd/cases';

const OPTIONS = ['mode', 'deduplicate', 'rectify_as_upserts', 'correct_valid_from', 'hard_delete'];
const TYPES = { __valid_from: 'TIMESTAMP', __valid_to: 'TIMESTAMP', __is_current: 'BOOLEAN', __is_deleted: 'BOOLEAN' };

test.skipIf(!hasCorpus).each(sharedCases(CASES, 'fabricks-'))('%s', async (name) => {
  const read = (file) => readFileSync(sharedPath(CASES, name, file), 'utf8');
  const { scd, keys, columns, track, options = {} } = JSON.parse(read('case.json'));
  const files = readdirSync(sharedPath(CASES, name));
  const expectations = files.filter((file) => file.startsWith('expected-'));
  const linesOf = (file) => splitDelimited(file, read(file), { separator: ',', isPadded: true }).lines;
  const [header] = linesOf(expectations[0]);
  const types = header.map((column) => columns[column] ?? TYPES[column] ?? 'STRING');
  const stated = Object.fromEntries(OPTIONS.map((option) => [option, options[option]]));
  const load = { style: 'fabricks', source: 'events', track: track ?? undefined, ...stated };
  const result = await preview(
    table(
      'dim_case',
      header.map((column, at) => ({ name: column, type: types[at] })),
      { scd_type: scd, business_key: { columns: keys }, load },
    ),
    new Map(
      files
        .filter((file) => file.startsWith('batch-'))
        .map((file) => [file.replace('batch-', 'samples/events/'), read(file)]),
    ),
  );
  expect(result.errors).toEqual([]);

  const exact = (cell, at) => (cell !== null && types[at] === 'DOUBLE' ? String(Number(cell)) : cell);
  const corrected = (cell, at) =>
    options.errata?.find((each) => each.column === header[at] && each.expected === cell)?.read_as ?? cell;
  const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
  for (const file of expectations) {
    const expected = linesOf(file)
      .slice(1)
      .map((row) => row.map(exact).map(corrected));
    const actual = result.cells('dim_case', Number(/\d+/.exec(file))).map((row) => row.map(exact));
    expect(sorted(actual), file).toEqual(sorted(expected));
  }
});
